"""tectoscope:example_data"""

from __future__ import annotations

import numpy as np

from ...core.catalog import iso_times
from ...core.synthetic import ExampleDikes, ExampleEvents, example_dikes, example_events
from ...core.synthetic.region import FAULT_STRESS, FAULTS, FRAME, STRESSES
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, stress_columns
from ..geometries import points, points_at, polygons
from ..job import Job
from ..reading import Places
from ..styling import (
    MagnitudeScale,
    depth_style,
    fault_planes_style,
    plain_points_style,
    stress_glyph_style,
)
from ..writing import write_features


class ExampleData(Algorithm):
    identifier = "example_data"
    title = "Make example data"
    section = "Data"
    keywords = ("example", "sample", "synthetic", "tutorial", "ETAS")
    help_text = """
        Makes an invented region to try the other algorithms on, with the true answers beside the
        data. It has four strike-slip faults in the west and four normal faults in the east, 25
        years of earthquakes and aftershocks on them with focal mechanisms, and a dike swarm from
        each of the two stresses.

        It needs: nothing. Another seed gives other events and dikes on the same faults.

        Reading the result: run declustering, ACE, fault reconstruction and stress inversion on the
        earthquakes, and the Bingham mixture on the dikes. The true_ fields hold the answers:
        true_background (1 or 0), true_parent, true_fault and true_stress (0 for events off the
        faults, whose mechanisms are random), true_plane (1 if the listed plane is the fault, 2 if
        the other is) and true_swarm.
    """
    numbers = (("EVENT_COUNT", "Earthquakes"),)
    tables = ()

    def parameters(self) -> list[p.Parameter]:
        return [
            p.seed(),
            p.sink("OUTPUT", "Example earthquakes", "An ETAS catalogue with mechanisms.", p.POINTS),
            p.sink("DIKES", "Example dikes", "Two swarms, as strike and dip.", p.POINTS),
            p.sink("FAULTS", "True faults", "The planes that the earthquakes lie on.", p.POLYGONS),
            p.sink("STRESS", "True stresses", "The two stresses.", p.POINTS),
        ]

    def execute(self, job: Job) -> None:
        seed, context = job.whole("SEED"), job.context.transformContext()
        events, dikes = example_events(seed), example_dikes(seed)
        count = len(events.depth)
        job.found(f"Made {count} earthquakes and {len(dikes.dip)} dikes.", EVENT_COUNT=count)

        places = Places.of(events.epicentres, context)
        scale = MagnitudeScale.of("magnitude", events.magnitude)
        shapes = points(places.x, places.y, places.crs, events.depth.round(4))
        write_features(
            job,
            "OUTPUT",
            _event_columns(events),
            shapes,
            depth_style(events.depth, scale),
        )
        style = plain_points_style("Dike", len(dikes.dip))
        write_features(job, "DIKES", _dike_columns(dikes), points_at(dikes.places, places), style)
        write_features(
            job, "FAULTS", _fault_columns(), polygons(FAULTS, FRAME, places), fault_planes_style()
        )

        numbers = range(1, len(STRESSES) + 1)
        north, east, _ = np.array(
            [FAULTS.centres[number == FAULT_STRESS].mean(axis=0) for number in numbers]
        ).T
        columns = [Column("true_stress", int, numbers), *stress_columns(STRESSES)]
        style = stress_glyph_style(
            {stress.regime for stress in STRESSES}, geographic=True, rated=False
        )
        write_features(job, "STRESS", columns, points_at(FRAME.from_km(north, east), places), style)


def _event_columns(events: ExampleEvents) -> list[Column]:
    return [
        Column("event_id", int, np.arange(1, len(events.depth) + 1)),
        Column("time", str, iso_times(events.seconds)),
        Column("depth_km", float, events.depth.round(4)),
        Column("magnitude", float, events.magnitude.round(2)),
        Column("strike", float, events.mechanisms.strike.round(1)),
        Column("dip", float, events.mechanisms.dip.round(1)),
        Column("rake", float, events.mechanisms.rake.round(1)),
        Column("true_background", int, events.parent < 0),
        Column("true_parent", int, np.where(events.parent < 0, np.nan, events.parent + 1)),
        Column("true_fault", int, events.fault),
        Column("true_stress", int, events.stress),
        Column("true_plane", int, events.auxiliary + 1),
    ]


def _dike_columns(dikes: ExampleDikes) -> list[Column]:
    return [
        Column("strike", float, dikes.strike.round(1)),
        Column("dip", float, dikes.dip.round(1)),
        Column("true_swarm", int, dikes.swarm),
    ]


def _fault_columns() -> list[Column]:
    north, east, depth = FAULTS.centres.T
    return [
        Column("fault_id", int, np.arange(1, len(FAULTS) + 1)),
        Column("strike", float, FRAME.true_azimuth(north, east, FAULTS.strike)),
        Column("dip", float, FAULTS.dip),
        Column("length_km", float, FAULTS.length),
        Column("width_km", float, FAULTS.width),
        Column("depth_km", float, depth),
        Column("planar", int, np.ones(len(FAULTS))),
        Column("stability", float, np.ones(len(FAULTS))),
        Column("true_stress", int, FAULT_STRESS),
    ]
