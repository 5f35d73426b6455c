"""The plugin object."""

from __future__ import annotations

from qgis.core import QgsApplication

from ..processing_provider.provider import TectoscopeProvider


class TectoscopePlugin:
    """Adds the Processing provider, in the desktop and in qgis_process."""

    def __init__(self) -> None:
        self._provider: TectoscopeProvider | None = None

    def initProcessing(self) -> None:
        """Register the provider. qgis_process calls this alone."""
        if self._provider is None:
            self._provider = TectoscopeProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        """Start in the desktop."""
        self.initProcessing()

    def unload(self) -> None:
        """Remove what was added."""
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
