"""ACE on northern Chile, and on the whole Global CMT catalogue against a tenth of it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from harness import measure, report, show
from peers import mechanisms_of
from tectoscope.core.ace import fit_ace
from tectoscope.core.mechanisms import Mechanisms


def _case(mechanisms: Mechanisms) -> Callable[[], Any]:
    fit_ace(mechanisms[np.arange(800)])  # compiles
    return lambda: fit_ace(mechanisms)


def main() -> list[bool]:
    chile = show("Northern Chile", measure(_case, mechanisms_of("gcmt_north_chile.csv")[0]))
    world = mechanisms_of("gcmt.csv")[0]
    tenth = show("A tenth of the world", measure(_case, world[np.arange(0, len(world), 10)]))
    whole = show("The world", measure(_case, world))
    return [
        report("seconds for Chile", chile.seconds, at_most=5),
        report("ten times the events", whole.seconds / tenth.seconds, at_most=12),
        report("MB", whole.peak, at_most=1000),
    ]
