"""Declustering by linking events within interaction zones (Reasenberg 1985)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, within
from ..catalog.calendar import SECONDS_PER_DAY
from ..compiled import kernel
from ..errors import InputError
from ..geodesy import Epicentres
from ..parallel import spans
from ..progress import DEFAULT_PROGRESS, Progress
from .catalogue import Catalogue
from .families import Families, keep_largest


@dataclass(frozen=True)
class ReasenbergSettings:
    """The method's parameters, with the standard values of van Stiphout et al. (2012).

    Attributes
    ----------
    rfact
        Crack radii around an event within which later ones are linked to it.
    tau_min, tau_max
        The shortest and longest look-ahead times, in days.
    probability
        Of seeing a sequence's next event within the look-ahead time.
    xmeff, xk
        The magnitude of completeness, or None for the least magnitude; and the share of a
        sequence's largest magnitude by which it rises during the sequence.
    horizontal_error, depth_error
        Km taken off each separation, to allow for errors of location.
    """

    rfact: float = 10.0
    tau_min: float = 1.0
    tau_max: float = 10.0
    probability: float = 0.95
    xmeff: float | None = None
    xk: float = 0.5
    horizontal_error: float = 0.0
    depth_error: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.tau_min <= self.tau_max:
            raise InputError(
                f"The look-ahead times are {self.tau_min:g} to {self.tau_max:g} days. The shortest "
                "must be above 0, and no longer than the longest."
            )
        if not 0 < self.probability < 1:
            raise InputError(f"The probability is {self.probability:g}. Use above 0 and below 1.")
        if not 0 <= self.xk <= 1:
            raise InputError(f"xk is {self.xk:g}. Use 0 to 1.")
        if not (self.rfact > 0 and self.horizontal_error >= 0 and self.depth_error >= 0):
            raise InputError("rfact must be above 0, and the errors of location 0 or more.")


class _Zones(NamedTuple):
    """Events in time order with their crack radii in km.

    ``patience`` times the days since an event is the look-ahead time of a cluster that it leads.
    """

    days: Floats
    places: Floats
    magnitude: Floats
    radius: Floats
    patience: Floats
    rfact: float
    tau_min: float
    tau_max: float
    horizontal_error: float
    depth_error: float


@kernel
def _link(zones: _Zones, leader: Ints, start: int, stop: int) -> None:
    """Link the events from ``start`` to ``stop`` to later ones.

    Following ``leader`` from an event ends at the largest of its cluster.
    """
    days, places, magnitude, radius = zones.days, zones.places, zones.magnitude, zones.radius

    def largest(event: int) -> int:
        while leader[event] != event:
            leader[event] = leader[leader[event]]
            event = leader[event]
        return event

    def km(a: int, b: int) -> float:
        square = 0.0
        for axis in range(3):
            square += (places[a, axis] - places[b, axis]) ** 2
        across = max(math.sqrt(square) - zones.horizontal_error, 0.0)
        down = max(abs(places[a, 3] - places[b, 3]) - zones.depth_error, 0.0)
        return math.sqrt(across * across + down * down)

    for event in range(start, stop):
        main = ours = largest(event)
        tau = (days[event] - days[main]) * zones.patience[main]
        tau = min(max(tau, zones.tau_min), zones.tau_max)
        for other in range(event + 1, np.searchsorted(days, days[event] + tau)):
            theirs = largest(other)
            if theirs != ours and (
                km(event, other) < zones.rfact * radius[event]
                or (tau > zones.tau_min and km(main, other) < radius[main])
            ):
                if (magnitude[theirs], -theirs) > (magnitude[ours], -ours):
                    ours, theirs = theirs, ours
                leader[theirs] = ours


def reasenberg(
    seconds: ArrayLike,
    epicentres: Epicentres,
    magnitude: ArrayLike,
    depth: ArrayLike | None = None,
    settings: ReasenbergSettings | None = None,
    progress: Progress = DEFAULT_PROGRESS,
) -> Families:
    """Keep the largest event of each cluster. The arguments are as in `decluster`.

    The crack radius is 0.011 x 10^(0.4 m) km (Kanamori and Anderson 1975, for a stress drop of
    3 MPa). The look-ahead time is -ln(1 - p) t / 10^(2 (dm - 1) / 3), at t days after the
    cluster's largest event, which is dm above the raised magnitude of completeness.
    """
    s = settings or ReasenbergSettings()
    events = Catalogue.of(seconds, epicentres, within("magnitude", magnitude, -10, 10), depth)
    sizes, count = events.magnitude, len(epicentres)
    xmeff = sizes.min() if s.xmeff is None else s.xmeff
    progress.info(f"The magnitude of completeness (xmeff) is taken as {xmeff:g}.")
    excess = np.maximum((1 - s.xk) * sizes - xmeff, 0)
    zones = _Zones(
        (events.seconds - events.seconds[0]) / SECONDS_PER_DAY,
        events.places(),
        sizes,
        0.011 * 10 ** (0.4 * sizes),
        -math.log1p(-s.probability) / 10 ** (2 * (excess - 1) / 3),
        *map(float, (s.rfact, s.tau_min, s.tau_max, s.horizontal_error, s.depth_error)),
    )
    leader = np.arange(count)
    for start, stop in spans(count, 1000):
        progress.update(start / count)
        _link(zones, leader, start, stop)
    return keep_largest(leader, events)
