"""One stress tensor from one set of mechanisms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints, canonical_order, require_rows, within
from ..errors import InputError
from ..mechanisms import Mechanisms
from ..parallel import parallel_map
from ..progress import DEFAULT_PROGRESS, Progress
from .confidence import Confidence, bootstrap, quality_class
from .michael import (
    Equations,
    build_equations,
    instabilities,
    solve_by_instability,
    solve_weighted,
    to_tensors,
)
from .tensor import Stress

PLANE_CHOICES = ("instability", "both", "listed")
LEAST_EVENTS = 4

_FRICTIONS = np.linspace(0.4, 1.0, 13)
_USUAL_FRICTION = 0.6
_LEAST_RESAMPLES = 20
_LOW_DIVERSITY_DEGREES = 15.0
_POOR_MISFIT_DEGREES = 45.0


@dataclass(frozen=True)
class StressSettings:
    """How to invert.

    Attributes
    ----------
    planes
        Which nodal plane is the fault: the more unstable one (``instability``), either with equal
        chance (``both``), or the one given (``listed``).
    friction
        The coefficient used for instability. None searches from 0.4 to 1.
    bootstraps
        Resamples for the confidence limits; 0 gives none.
    """

    planes: str = "instability"
    friction: float | None = None
    bootstraps: int = 2000
    seed: int = 0

    def __post_init__(self) -> None:
        if self.planes not in PLANE_CHOICES:
            raise InputError(f"Planes is '{self.planes}'. Use one of {', '.join(PLANE_CHOICES)}.")
        if self.friction is not None and not 0 < self.friction <= 2:
            raise InputError(
                f"The friction is {self.friction:g}. Use a value above 0 and up to 2, or leave it "
                "empty to search for it."
            )
        if self.bootstraps < 0 or 0 < self.bootstraps < _LEAST_RESAMPLES:
            raise InputError(
                f"{self.bootstraps} bootstraps cannot give 95% limits. Use {_LEAST_RESAMPLES} or "
                "more, or 0 for no limits."
            )


@dataclass(frozen=True)
class StressInversion:
    """The tensor, how far to trust it, and each event's part in it (in the order given).

    Attributes
    ----------
    events, effective_events
        The number of events of positive weight, and (sum w)^2 / sum w^2.
    misfit
        Weighted mean angle between slip and shear traction, in degrees, over the planes inverted.
    friction
        The coefficient used. None if it was not given and the planes were not chosen by it.
    diversity
        How unlike the mechanisms are: see `mechanism_diversity`.
    quality
        A to E: see `quality_class`.
    planes, auxiliary
        Each event's fault plane, and whether that is the other plane than the listed one. With
        ``both`` it is the one of smaller misfit.
    misfits, instability
        Of those planes. Instability takes a friction of 0.6 where ``friction`` is None.
    """

    stress: Stress
    confidence: Confidence | None
    events: int
    effective_events: float
    misfit: float
    friction: float | None
    diversity: float
    quality: str
    planes: Mechanisms
    auxiliary: Bools
    misfits: Floats
    instability: Floats


def invert_stress(
    mechanisms: Mechanisms,
    weights: ArrayLike | None = None,
    settings: StressSettings | None = None,
    progress: Progress = DEFAULT_PROGRESS,
) -> StressInversion:
    """Find the stress whose shear tractions best match the slips (Specht eq. 3.10).

    Events of weight 0 take no part, but get a plane and a misfit under the resulting stress.
    """
    settings = settings or StressSettings()
    count = len(mechanisms)
    given = np.ones(count) if weights is None else within("weight", weights, 0, np.inf, count)
    order = canonical_order(*mechanisms.sort_keys(), given)
    used = order[given[order] > 0]
    rows = "mechanisms" if weights is None else "mechanisms of positive weight"
    require_rows(len(used), LEAST_EVENTS, "stress inversion", rows)
    weight = given[used] / given.max()
    effective = float(weight.sum() ** 2 / (weight**2).sum())

    # Unless it means something, the listed plane must not steer the random choice of planes.
    flipped = np.zeros(count, dtype=bool)
    if settings.planes != "listed":
        flipped = mechanisms.is_steeper()
    equations = build_equations(mechanisms.swapped(flipped)[used])
    _require_full_rank(equations, weight, settings.planes)
    unknowns, chosen, friction = _best_solution(equations, weight, settings, progress.part(0, 0.1))
    stress = Stress(to_tensors(unknowns))
    if np.linalg.norm(unknowns) < 1e-6:
        raise InputError(
            "The slips cancel out, so no stress explains them. Check the sense of slip, or "
            "separate the mechanisms into populations first."
        )

    both_misfits = np.column_stack(
        [stress.misfits(m) for m in (mechanisms, mechanisms.auxiliary())]
    )
    both_instabilities = np.empty((count, 2))
    normals = np.stack([mechanisms.normals(), mechanisms.slips()], axis=1)
    instabilities(unknowns, normals, friction or _USUAL_FRICTION, both_instabilities)
    auxiliary = np.zeros(count, dtype=bool)
    if settings.planes == "instability":
        auxiliary = both_instabilities[:, 1] > both_instabilities[:, 0]
        auxiliary[used] = (chosen == 1) != flipped[used]
    elif settings.planes == "both":
        auxiliary = both_misfits[:, 1] < both_misfits[:, 0]
    misfits = np.where(auxiliary, both_misfits[:, 1], both_misfits[:, 0])
    inverted = both_misfits.mean(axis=1) if settings.planes == "both" else misfits
    misfit = float(np.average(inverted[used], weights=weight))

    confidence = None
    if settings.bootstraps:
        solver = _Resampler(equations, weight, settings.planes, friction or _USUAL_FRICTION)
        confidence = bootstrap(
            stress, solver, len(used), settings.bootstraps, settings.seed, progress.part(0.1, 1)
        )
    diversity = mechanism_diversity(mechanisms[used], weight)
    _warn_if_doubtful(effective, misfit, diversity, progress)
    return StressInversion(
        stress=stress,
        confidence=confidence,
        events=len(used),
        effective_events=effective,
        misfit=misfit,
        friction=friction,
        diversity=diversity,
        quality=quality_class(
            stress.regime, effective, misfit, confidence.shmax if confidence else 0
        ),
        planes=mechanisms.swapped(auxiliary),
        auxiliary=auxiliary,
        misfits=misfits,
        instability=np.where(auxiliary, both_instabilities[:, 1], both_instabilities[:, 0]),
    )


def mechanism_diversity(mechanisms: Mechanisms, weights: Floats) -> float:
    """Return the scatter of moment tensors about their mean, as a rotation about B in degrees.

    Turning a double couple by an angle about its B axis turns its tensor by twice that angle. The
    result is 0 for identical mechanisms and 45 for random ones.
    """
    mean = np.average(mechanisms.moment_tensors(), axis=0, weights=weights)
    return float(np.degrees(np.arccos(min(np.linalg.norm(mean) / 2**0.5, 1.0))) / 2)


def _plane_weights(weight: Floats, planes: str) -> Floats:
    return np.outer(weight, [1.0, 0.0] if planes == "listed" else [0.5, 0.5])


def _require_full_rank(equations: Equations, weight: Floats, planes: str) -> None:
    system = np.einsum("ep,epkl->kl", _plane_weights(weight, planes), equations.terms)
    eigenvalues = np.linalg.eigvalsh(system[:, :5])
    if eigenvalues[0] < 1e-8 * eigenvalues[-1]:
        raise InputError(
            "The mechanisms are too alike to determine a stress tensor. Add events on planes of "
            "other orientations, or use a larger group."
        )


def _best_solution(
    equations: Equations, weight: Floats, settings: StressSettings, progress: Progress
) -> tuple[Floats, Ints, float | None]:
    """Return the unknowns, the planes chosen by instability (else zeros), and the friction."""
    if settings.planes != "instability":
        unknowns = solve_weighted(equations.terms, _plane_weights(weight, settings.planes))
        return unknowns, np.zeros(len(weight), dtype=np.int64), settings.friction
    frictions = _FRICTIONS.round(2).tolist() if settings.friction is None else [settings.friction]
    solutions = list(
        parallel_map(
            lambda mu: solve_by_instability(equations, weight, float(mu)), frictions, progress
        )
    )
    best = int(np.argmax([score for _, _, score in solutions]))
    return solutions[best][0], solutions[best][1], frictions[best]


@dataclass(frozen=True)
class _Resampler:
    """Solves one bootstrap resample, choosing its planes anew."""

    equations: Equations
    weight: Floats
    planes: str
    friction: float

    def __call__(self, drawn: Ints, random: np.random.Generator) -> Floats:
        if self.planes == "instability":
            return solve_by_instability(self.equations, self.weight * drawn, float(self.friction))[
                0
            ]
        listed = drawn if self.planes == "listed" else random.binomial(drawn, 0.5)
        weights = self.weight[:, None] * np.column_stack([listed, drawn - listed])
        return solve_weighted(self.equations.terms, weights)


def _warn_if_doubtful(events: float, misfit: float, diversity: float, progress: Progress) -> None:
    if events < 8:
        progress.warn(
            f"Only {events:.3g} events count in this inversion, for five unknowns. The tensor and "
            "its confidence limits are unreliable; use 15 or more."
        )
    if diversity < _LOW_DIVERSITY_DEGREES:
        progress.warn(
            f"The mechanisms are much alike (diversity {diversity:.0f} degrees). If they lie on "
            "one fault, the axes are drawn towards its P and T axes, and the true error can "
            "exceed the confidence limits."
        )
    if misfit > _POOR_MISFIT_DEGREES:
        progress.warn(
            f"The mean misfit is {misfit:.0f} degrees: one stress does not explain these "
            "mechanisms. Split them by place, depth or ACE population."
        )
