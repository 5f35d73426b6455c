"""tectoscope:install_packages"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm

from ...core.errors import InputError
from .. import packages
from .. import parameters as p
from ..base import Algorithm
from ..job import Job


class InstallPackages(Algorithm):
    identifier = "install_packages"
    title = "Install missing packages"
    section = "Data"
    keywords = ("numba", "scikit-learn", "dependencies", "pip", "speed")
    help_text = """
        Fetches numba, which makes Tectoscope many times faster, and scikit-learn, which one option
        needs, if QGIS lacks them. They go into a folder of the plugin's own in your QGIS profile,
        at versions that fit the numpy that QGIS has. Nothing of QGIS's is replaced.

        It needs: your consent, pip, and a connection to the Python Package Index for about 120 MB.

        Reading the result: the log names the folder. Restart QGIS to use the packages, and delete
        the folder to remove them.
    """
    numbers = (("INSTALLED_COUNT", "Packages installed"),)
    tables = ()

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagHideFromModeler

    def parameters(self) -> list[p.Parameter]:
        return [p.switch("CONFIRM", "Download and install", "Nothing is done without it.", False)]

    def execute(self, job: Job) -> None:
        names = packages.missing()
        if not names:
            job.found(
                "numba and scikit-learn both work, so nothing was installed.", INSTALLED_COUNT=0
            )
            return
        listed, folder = " and ".join(names), packages.folder()
        if not job.switch("CONFIRM"):
            raise InputError(f"This would download {listed} into {folder}. Set CONFIRM to true.")
        packages.install(names, job.progress)
        job.found(f"Installed {listed} in {folder}. Restart QGIS.", INSTALLED_COUNT=len(names))
