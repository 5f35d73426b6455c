"""tectoscope:faults"""

from __future__ import annotations

import numpy as np

from ...core.catalog import read_depths
from ...core.catalog.events import warn_of_other_events
from ...core.faults import CRITERIA, FaultReconstruction, FaultSettings, reconstruct_faults
from ...core.model_file import model_json
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, at_rows
from ..geometries import polygons, traces
from ..job import Job
from ..styling import fault_events_style, fault_planes_style, fault_traces_style
from ..writing import write_features, write_rows, write_text


class Faults(Algorithm):
    identifier = "faults"
    title = "Reconstruct faults from hypocentres"
    section = "Faults and fractures"
    keywords = ("fault", "plane", "hypocentre", "earthquake", "network", "3D", "Kamer")
    help_text = """
        Finds the planes that earthquakes line up on, and how many there are. Each fault is a
        flattened cloud of events; the events on none form a uniform background.

        It needs: at least 20 hypocentres with well-determined depths, best a relocated catalogue,
        in one region. Remove events whose depth the locator fixed: they form a false horizontal
        plane.

        Reading the result: fault_id numbers the faults, largest first; 0 is the background.
        fault_membership is the probability of that class, and fault_distance_km the distance from
        the fault's plane. Faults are 3D rectangles with strike, dip, length, width and thickness,
        and traces are their top edges. Trust the strike and dip only where planar is 1: the
        others, drawn faint, are clouds of events that are nearly as thick as they are wide. Small
        changes in the data can change how a dense zone is divided.
    """
    references = (
        "Kamer, Ouillon and Sornette (2020), Fault network reconstruction using agglomerative "
        "clustering: applications to southern Californian seismicity, Nat. Hazards Earth Syst. "
        "Sci. 20.",
    )
    numbers = (
        ("ATOM_COUNT", "Kernels before merging"),
        ("FAULT_COUNT", "Faults"),
        ("BACKGROUND_SHARE", "Weight of the background"),
        ("LOG_LIKELIHOOD", "Log-likelihood"),
        ("BIC", "BIC, as Kamer et al. define it"),
    )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("Hypocentres", "A point layer, or a table with coordinates."),
            *p.reading("depth", optional=["magnitude"]),
            p.choice(
                "METHOD",
                "Method",
                "agglomerative starts from many small kernels and merges them.",
                ("agglomerative",),
                advanced=True,
            ),
            p.choice(
                "CRITERION",
                "Merging criterion",
                "global judges each merge by all events. local judges it by the two faults' own, "
                "and keeps more small faults.",
                CRITERIA,
            ),
            p.switch(
                "REFINE",
                "Refine",
                "Spreads rounded coordinates, fits the faults to their events, drops those that "
                "the background explains, and joins those in one plane. Off gives the published "
                "method, which finds faults even in random points.",
                True,
                advanced=True,
            ),
            p.seed(),
            p.sink(
                "OUTPUT", "Events by fault", "Every input row, with the fault_ fields.", p.POINTS
            ),
            p.sink(
                "FAULTS", "Faults", "Rectangles in 3D, with Z in metres, positive up.", p.POLYGONS
            ),
            p.sink("TRACES", "Fault traces", "The top edges; faults dip to their right.", p.LINES),
            p.model_file(),
            p.report_file(),
        ]

    def execute(self, job: Job) -> None:
        settings = FaultSettings(job.choice("CRITERION"), job.switch("REFINE"), job.whole("SEED"))
        source = job.open_input()
        places, depth = source.locate(source.reader), read_depths(source.reader, source.z)
        rows = source.reader.usable()
        warn_of_other_events(source.reader, rows)
        scale = source.magnitude_scale()

        result = job.compute(
            lambda progress: reconstruct_faults(
                places.epicentres[rows], depth[rows], settings, progress
            )
        )
        network = result.network
        job.found(
            f"{rows.sum()} events gave {result.atoms} atoms, which merged into {len(network)} "
            f"faults, {network.planar.sum()} of them planar. The background holds "
            f"{network.background_weight:.1%} of the events.",
            ATOM_COUNT=result.atoms,
            FAULT_COUNT=len(network),
            BACKGROUND_SHARE=network.background_weight,
            LOG_LIKELIHOOD=result.log_likelihood,
            BIC=result.bic,
        )

        events = [
            Column("fault_id", int, result.fault),
            Column("fault_membership", float, result.membership),
            Column("fault_distance_km", float, result.distance),
        ]
        style = fault_events_style(rows.sum(), scale, not rows.all())
        write_rows(job, "OUTPUT", source, at_rows(events, rows, source.length), style, depth=depth)
        columns, where = _fault_columns(result), (network.rectangles, network.frame, places)
        write_features(job, "FAULTS", columns, polygons(*where), fault_planes_style())
        write_features(job, "TRACES", columns, traces(*where), fault_traces_style())
        write_text(job, "MODEL", model_json("faults", network.to_dict()))


def _fault_columns(result: FaultReconstruction) -> list[Column]:
    network = result.network
    length, width, thickness = network.extents.T
    return [
        Column("fault_id", int, np.arange(1, len(network) + 1)),
        Column("strike", float, network.strike),
        Column("dip", float, network.dip),
        Column("length_km", float, length),
        Column("width_km", float, width),
        Column("thickness_km", float, thickness),
        Column("depth_km", float, network.means[:, 2]),
        Column("events", int, result.event_counts),
        Column("weight", float, network.weights),
        Column("planar", int, network.planar),
    ]
