"""The four steps of Zaliapin and Ben-Zion (2020, section 4.1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Bools, Floats, Ints, canonical_order, finite, inverse_order, require_rows
from ..errors import InputError
from ..geodesy import Epicentres
from ..parallel import random_stream
from ..progress import DEFAULT_PROGRESS, Progress
from . import streams
from .families import find_families, find_roles
from .proximities import Events, mean_log_kappa, nearest_neighbours
from .rounded import spread_rounded
from .search import MIN_SECONDS, SECONDS_PER_YEAR, Metric, distances

LEAST_EVENTS = 10
_LEAST_TO_RESHUFFLE = 5
_FEW_TO_RESHUFFLE = 50
_DEFAULT_MIN_DISTANCE_KM = 0.001


@dataclass(frozen=True)
class DeclusterSettings:
    """The paper's parameters.

    Attributes
    ----------
    dimension
        Fractal dimension d of the epicentres or hypocentres (eq. 1).
    magnitude_weight
        Weight w of the earlier event's magnitude (eq. 1).
    eta0
        Events with a proximity above this are reshuffled (eq. 5); years x km^d, not a logarithm.
    alpha0
        The thinning threshold (eq. 8), a logarithm. Larger values keep more events.
    reshuffles
        The number M of randomised catalogues (eq. 6).
    min_distance
        Shorter distances count as this many km. None means 1 m, after spreading events that share
        a rounded position over their rounding cell.
    """

    dimension: float = 1.6
    magnitude_weight: float = 0.0
    eta0: float = 0.1
    alpha0: float = 0.0
    reshuffles: int = 100
    min_distance: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.dimension <= 3:
            raise InputError(f"The dimension is {self.dimension:g}. Use a value above 0, up to 3.")
        if not 0 <= self.magnitude_weight <= 5:
            raise InputError(f"The magnitude weight is {self.magnitude_weight:g}. Use 0 to 5.")
        if not self.eta0 >= 0:
            raise InputError(f"eta0 is {self.eta0:g}, but it is no logarithm. For 10^-1 give 0.1.")
        if not np.isfinite(self.alpha0):
            raise InputError("alpha0 is not a number. Use a value from about -1 to 1.")
        if self.reshuffles < 1:
            raise InputError(f"{self.reshuffles} reshuffles were asked for. Use 1 or more.")
        if self.min_distance is not None and not self.min_distance > 0:
            raise InputError(
                "A minimum distance of 0 gives events at one place a proximity of 0. "
                "Give a positive distance in km, or leave it empty."
            )


@dataclass(frozen=True)
class Declustering:
    """One value for each event, in the order given. Logarithms are to base 10.

    Attributes
    ----------
    log_eta, log_time, log_distance
        Proximity to the parent, and its rescaled time and distance (eq. 4 with p = q = 1/2), which
        add up to it. NaN for an event with no earlier one.
    log_alpha
        Normalised proximity (eq. 7).
    p_background, background
        The probability of eq. 8, and one draw from it (eq. 9).
    rank
        The event's place in time order, from 1.
    parent
        Index of the nearest earlier event, or -1.
    family, role
        See `find_families` and `find_roles`.
    reshuffled_count
        The number N0 of events above eta0.
    """

    log_eta: Floats
    log_time: Floats
    log_distance: Floats
    log_alpha: Floats
    p_background: Floats
    background: Bools
    rank: Ints
    parent: Ints
    family: Ints
    role: NDArray[np.str_]
    reshuffled_count: int


def background_probability(log_alpha: ArrayLike, alpha0: float) -> Floats:
    """Return eq. 8. An event with no earlier one (NaN) gets 0, as in the paper's supplement.

    >>> background_probability([-2.0, 0.5, np.nan], 1.0).round(6).tolist()
    [0.1, 1.0, 0.0]
    """
    return np.nan_to_num(10.0 ** np.minimum(np.add(log_alpha, alpha0), 0.0))


def decluster(
    seconds: ArrayLike,
    epicentres: Epicentres,
    magnitude: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    settings: DeclusterSettings | None = None,
    progress: Progress = DEFAULT_PROGRESS,
) -> Declustering:
    """Separate background from clustered earthquakes.

    Parameters
    ----------
    seconds
        Origin times, in seconds from any epoch, in any order.
    epicentres
        Their positions.
    magnitude
        Needed for every event if w > 0. Otherwise it only picks mainshocks, and may hold NaN.
    depth
        In km. If given, distances are between hypocentres.
    """
    settings = settings or DeclusterSettings()
    count = len(epicentres)
    require_rows(count, LEAST_EVENTS, "declustering", "events")
    times = finite("seconds", seconds, count)
    depths = np.zeros(count) if depth is None else finite("depth", depth, count)
    magnitudes = _magnitudes(magnitude, count, settings)

    order = canonical_order(times, *epicentres.sort_keys(), depths, np.nan_to_num(magnitudes))
    times, epicentres, depths = times[order], epicentres[order], depths[order]
    magnitudes = magnitudes[order]
    if times[0] == times[-1]:
        raise InputError("All events have the same time. Check which column holds the time.")
    if settings.min_distance is None:
        epicentres = spread_rounded(
            epicentres, random_stream(settings.seed, streams.SPREAD), progress
        )
    places = np.column_stack([epicentres.cartesian(), depths])
    factors = 10.0 ** (-settings.magnitude_weight * np.nan_to_num(magnitudes))
    metric = Metric(
        float(settings.dimension),
        float(settings.min_distance or _DEFAULT_MIN_DISTANCE_KM),
        epicentres.geographic,
    )

    events = Events(times, places, factors if settings.magnitude_weight else None)
    eta, parent = nearest_neighbours(events, metric, progress.part(0, 0.05))
    kept = _least_clustered(eta, settings.eta0, progress)
    log_kappa = mean_log_kappa(
        events, kept, metric, settings.reshuffles, settings.seed, progress.part(0.05, 1)
    )

    log_eta = np.where(parent < 0, np.nan, np.log10(eta))
    log_alpha = log_eta - log_kappa
    p_background = background_probability(log_alpha, settings.alpha0)
    background = p_background > random_stream(settings.seed, streams.THIN).random(count)
    family = find_families(parent, background)

    half_factor = np.where(parent < 0, np.nan, 0.5 * np.log10(factors[parent]))
    years = np.maximum(times - times[parent], MIN_SECONDS) / SECONDS_PER_YEAR
    km = np.maximum(distances(places, parent, metric.spherical), metric.min_distance)
    back = inverse_order(order)
    return Declustering(
        log_eta=log_eta[back],
        log_time=(np.log10(years) + half_factor)[back],
        log_distance=(metric.dimension * np.log10(km) + half_factor)[back],
        log_alpha=log_alpha[back],
        p_background=p_background[back],
        background=background[back],
        rank=back + 1,
        parent=np.where(parent < 0, -1, order[parent])[back],
        family=family[back],
        role=find_roles(family, magnitudes)[back],
        reshuffled_count=len(kept),
    )


def _magnitudes(magnitude: ArrayLike | None, count: int, settings: DeclusterSettings) -> Floats:
    if magnitude is None:
        if settings.magnitude_weight:
            raise InputError("A magnitude weight needs magnitudes. Give them, or set it to 0.")
        return np.full(count, np.nan)
    values = np.asarray(magnitude, dtype=np.float64)
    finite("magnitude", values if settings.magnitude_weight else np.nan_to_num(values), count)
    return values


def _least_clustered(eta: Floats, eta0: float, progress: Progress) -> Ints:
    """Step 1 (eq. 5)."""
    kept = np.flatnonzero(eta > eta0)
    if len(kept) < _FEW_TO_RESHUFFLE and len(kept) < len(eta) / 2:
        message = (
            f"Only {len(kept)} of {len(eta)} events have a proximity above eta0 = {eta0:g}: too "
            "few for a sound estimate of the background rate. Lower ETA0; a tenth of the events "
            f"lie above {np.quantile(eta[np.isfinite(eta)], 0.9):.2g}."
        )
        if len(kept) < _LEAST_TO_RESHUFFLE:
            raise InputError(message)
        progress.warn(message)
    return kept
