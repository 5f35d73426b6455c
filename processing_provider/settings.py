"""The provider's settings, under Options, Processing, Providers."""

from __future__ import annotations

import contextlib
import os

from qgis.core import QgsSettings
from qgis.PyQt.QtGui import QIcon

from .translation import tr

SCHEDULER = "TECTOSCOPE_DASK_SCHEDULER"


def scheduler_address() -> str:
    """Return the Dask scheduler's address, or "". The environment variable goes first."""
    stored = QgsSettings().value(f"Processing/Configuration/{SCHEDULER}", "", type=str)
    return os.environ.get(SCHEDULER, stored or "").strip()


def add_settings(group: str, icon: QIcon) -> None:
    """List the settings in the options dialog, if the Processing plugin is there to show it."""
    with contextlib.suppress(ImportError):
        from processing.core.ProcessingConfig import ProcessingConfig, Setting

        ProcessingConfig.settingIcons[group] = icon
        label = tr("Dask scheduler for repeated work, as tcp://host:port (empty: this machine)")
        ProcessingConfig.addSetting(Setting(group, SCHEDULER, label, ""))
        ProcessingConfig.readSettings()


def remove_settings(group: str) -> None:
    """Undo `add_settings`. The stored value stays."""
    with contextlib.suppress(ImportError, KeyError):
        from processing.core.ProcessingConfig import ProcessingConfig

        ProcessingConfig.removeSetting(SCHEDULER)
        del ProcessingConfig.settingIcons[group]
