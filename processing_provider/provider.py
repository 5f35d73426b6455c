"""The provider that lists the algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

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
from .algorithms.kagan import Kagan
from .algorithms.magnitude_frequency import MagnitudeFrequencyLaw
from .algorithms.mechanisms import DescribeMechanisms
from .algorithms.reasenberg import Reasenberg
from .algorithms.resolve_planes import ResolvePlanes
from .algorithms.slip_tendency import SlipTendency
from .algorithms.stress import InvertStress
from .resources import resource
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
)


class TectoscopeProvider(QgsProcessingProvider):
    """The Tectoscope group of the Processing toolbox."""

    def id(self) -> str:
        return "tectoscope"

    def name(self) -> str:
        return "Tectoscope"

    def icon(self) -> QIcon:
        return QIcon(str(resource("icon.svg")))

    def load(self) -> bool:
        add_settings(self.name(), self.icon())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        remove_settings()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
