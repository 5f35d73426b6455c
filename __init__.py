"""Tectoscope: from earthquake catalogues and fractures to background seismicity, faults and stress.

Nothing is imported here, so that ``tectoscope.core`` works where QGIS is absent.
"""


def classFactory(iface: object) -> object:
    """Return the plugin. QGIS calls this, with ``iface=None`` when it runs headless."""
    from .plugin.main import TectoscopePlugin

    return TectoscopePlugin(iface)
