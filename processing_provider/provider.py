"""The provider that lists the algorithms."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core import __version__
from . import packages
from .algorithms.ace import Ace
from .algorithms.ace_classify import AceClassify
from .algorithms.bingham import BinghamClusters
from .algorithms.clustered_events import ClusteredEvents
from .algorithms.condense import Condense
from .algorithms.decluster import Decluster
from .algorithms.decluster_tests import DeclusterTests
from .algorithms.decluster_thin import DeclusterThin
from .algorithms.example_data import ExampleData
from .algorithms.fault_forecast import FaultForecast
from .algorithms.faults import Faults
from .algorithms.gardner_knopoff import GardnerKnopoff
from .algorithms.import_catalog import ImportCatalog
from .algorithms.install_packages import InstallPackages
from .algorithms.kagan import Kagan
from .algorithms.magnitude_frequency import MagnitudeFrequencyLaw
from .algorithms.mechanisms import DescribeMechanisms
from .algorithms.reasenberg import Reasenberg
from .algorithms.resolve_planes import ResolvePlanes
from .algorithms.slip_tendency import SlipTendency
from .algorithms.stress import InvertStress
from .models import shipped_models
from .resources import icon
from .settings import add_settings, remove_settings

ALGORITHMS = (
    Decluster,
    DeclusterThin,
    DeclusterTests,
    GardnerKnopoff,
    Reasenberg,
    MagnitudeFrequencyLaw,
    DescribeMechanisms,
    Ace,
    AceClassify,
    Kagan,
    BinghamClusters,
    ClusteredEvents,
    Condense,
    Faults,
    FaultForecast,
    InvertStress,
    ResolvePlanes,
    SlipTendency,
    ImportCatalog,
    ExampleData,
    InstallPackages,
)


class TectoscopeProvider(QgsProcessingProvider):
    """The Tectoscope group of the Processing toolbox."""

    def id(self) -> str:
        return "tectoscope"

    def name(self) -> str:
        return "Tectoscope"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return icon()

    def load(self) -> bool:
        packages.activate()
        add_settings(self.name(), self.icon())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        remove_settings(self.name())
        packages.deactivate()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        if QgsApplication.processingRegistry().providerById(self.id()):
            for model in shipped_models():
                self.addAlgorithm(model)
