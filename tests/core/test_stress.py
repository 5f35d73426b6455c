import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support.messages import QUIET, Messages
from tectoscope.core.errors import InputError
from tectoscope.core.mechanisms import Mechanisms
from tectoscope.core.orientations import (
    angle_between_axes,
    azimuth_difference,
    line_vectors,
    plane_normals,
)
from tectoscope.core.stress import PLANE_CHOICES, Stress, StressSettings, invert_stress
from tectoscope.core.stress.confidence import quality_class
from tectoscope.core.stress.michael import instabilities
from tectoscope.core.synthetic import random_mechanisms, scattered, slip_under_stress

TRUTH = Stress.from_axes(line_vectors([70, 160, 250], [10, 0, 80]), 0.4)
UNKNOWNS = TRUTH.tensor[[0, 0, 0, 1, 1], [0, 1, 2, 1, 2]]


def faults(count=120, seed=0, error=5.0):
    """Conjugate thrusts under `TRUTH`, with the true planes listed."""
    random = np.random.default_rng(seed)
    normals = plane_normals(np.resize([160, 340], count), np.resize([20, 40], count))
    return scattered(slip_under_stress(TRUTH, normals, 20, random), error, random)


def invert(mechanisms, weights=None, progress=QUIET, **settings):
    return invert_stress(
        mechanisms, weights, StressSettings(**{"bootstraps": 0, **settings}), progress
    )


def test_the_solution_is_the_weighted_least_squares_one():
    mechanisms, weights = faults(), np.random.default_rng(1).random(120)
    # Another basis than the solver's, and every shear from the definition.
    basis = [Stress.from_axes(r.as_matrix(), 0.3) for r in Rotation.random(5, random_state=0)]
    design = np.array([stress.shear(mechanisms.normals()).ravel() for stress in basis]).T
    root = np.repeat(np.sqrt(weights), 3)
    solution = np.linalg.lstsq(
        design * root[:, None], mechanisms.slips().ravel() * root, rcond=None
    )[0]
    expected = sum(part * stress.tensor for part, stress in zip(solution, basis))
    np.testing.assert_allclose(
        invert(mechanisms, weights, planes="listed").stress.tensor, expected, atol=1e-9
    )


@pytest.mark.parametrize("planes", PLANE_CHOICES)
def test_a_weight_counts_like_repeating_the_row(planes):
    mechanisms, times = faults(), np.random.default_rng(1).integers(0, 4, 120)
    weighted = invert(mechanisms, times * 0.01, planes=planes)
    repeated = invert(mechanisms[np.repeat(np.arange(120), times)], planes=planes)
    np.testing.assert_allclose(weighted.stress.tensor, repeated.stress.tensor, atol=1e-9)
    assert weighted.misfit == pytest.approx(repeated.misfit)
    assert weighted.events == (times > 0).sum()


def test_instability_finds_the_stress_and_the_planes():
    # The method assumes that faults are near failure, so only such are planted.
    planes, instability = faults(8000, error=0), np.empty((8000, 2))
    instabilities(UNKNOWNS, np.stack([planes.normals(), planes.slips()], axis=1), 0.6, instability)
    random = np.random.default_rng(2)
    planes = scattered(planes[instability[:, 0] > 0.9], 3, random)
    swapped = random.random(len(planes)) < 0.5
    result = invert(planes.swapped(swapped))
    assert angle_between_axes(result.stress.axes, TRUTH.axes).max() < 2
    assert result.stress.shape_ratio == pytest.approx(0.4, abs=0.08)
    assert (result.stress.regime, result.stress.shmax) == ("TF", pytest.approx(70, abs=3))
    assert (result.auxiliary == swapped).mean() > 0.9
    np.testing.assert_allclose(result.misfits, result.stress.misfits(result.planes), atol=1e-8)


@pytest.mark.parametrize("friction", [0.4, 0.85])
def test_instability_is_one_on_the_coulomb_plane_and_zero_normal_to_s1(friction):
    s1, _, s3 = TRUTH.axes
    angle = np.arctan(1 / friction) / 2  # between s1 and the plane
    normals = np.array([[np.sin(angle) * s1 + np.cos(angle) * s3, s1], [s3, s1]])
    result = np.empty((2, 2))
    instabilities(UNKNOWNS, normals, friction, result)
    on_s3 = 2 * friction / (friction + np.hypot(1, friction))
    np.testing.assert_allclose(result, [[1, 0], [on_s3, 0]], atol=1e-7)


def test_shmax_is_the_most_compressed_horizontal_direction():
    azimuths = np.arange(0, 180, 0.05)
    horizontal = line_vectors(azimuths, 0)
    for turn in Rotation.random(20, random_state=1):
        stress = Stress.from_axes(turn.as_matrix(), 0.7)
        normal_stress = np.einsum("ni,ij,nj->n", horizontal, stress.tensor, horizontal)
        assert azimuth_difference(stress.shmax, azimuths[normal_stress.argmin()]) <= 0.05


@pytest.mark.parametrize("planes", ["instability", "both"])
def test_neither_order_nor_listed_plane_nor_threads_matter(planes, monkeypatch):
    mechanisms, random = faults(), np.random.default_rng(4)
    expected, order = invert(mechanisms, planes=planes, bootstraps=600), random.permutation(120)
    monkeypatch.setenv("TECTOSCOPE_THREADS", "1")
    found = invert(
        mechanisms.swapped(random.random(120) < 0.5)[order], planes=planes, bootstraps=600
    )
    np.testing.assert_allclose(found.confidence.tensors, expected.confidence.tensors, atol=1e-8)
    np.testing.assert_allclose(found.misfits, expected.misfits[order], atol=1e-6)


def test_the_confidence_limits_hold_the_truth_about_as_often_as_they_say():
    results = [invert(faults(60, seed, 10), planes="listed", bootstraps=200) for seed in range(100)]
    shmax = [azimuth_difference(r.stress.shmax, TRUTH.shmax) <= r.confidence.shmax for r in results]
    s1 = [
        angle_between_axes(r.stress.axes[0], TRUTH.axes[0]) <= r.confidence.axes[0] for r in results
    ]
    assert 0.88 <= np.mean(shmax) < 1
    assert 0.88 <= np.mean(s1) < 1


@pytest.mark.parametrize(
    ("events", "misfit", "shmax", "quality"),
    [
        (15, 12, 15, "A"),
        (14, 12, 15, "B"),
        (15, 13, 15, "B"),
        (99, 21, 5, "C"),
        (7, 5, 5, "D"),
        (99, 5, 41, "E"),
    ],
)
def test_quality_classes(events, misfit, shmax, quality):
    assert quality_class("SS", events, misfit, shmax) == quality
    assert quality_class("U", events, misfit, shmax) == "E"


def test_doubtful_inversions_are_warned_of():
    random, one_fault = (
        np.random.default_rng(0),
        Mechanisms.from_angles(*np.tile([0, 20, 90], (50, 1)).T),
    )
    for mechanisms, expected in (
        (faults(), ""),
        (faults(6), "Only 6 events"),
        (scattered(one_fault, 5, random), "much alike"),
        (random_mechanisms(200, random), "one stress does not explain"),
    ):
        messages = Messages()
        invert(mechanisms, progress=messages.progress)
        assert expected in messages.warned
        assert bool(expected) == bool(messages.warnings)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="too alike"):
        invert(Mechanisms.from_angles(*np.tile([0, 20, 90], (50, 1)).T))
    with pytest.raises(InputError, match="at least 4 usable mechanisms of positive weight"):
        invert(faults(), np.arange(120) < 3)
    with pytest.raises(InputError, match="weight is -1"):
        invert(faults(), -np.ones(120))
    both_ways = faults()[np.repeat(np.arange(120), 2)]
    with pytest.raises(InputError, match="cancel out"):
        invert(
            Mechanisms.from_angles(
                both_ways.strike, both_ways.dip, both_ways.rake + np.resize([0, 180], 240)
            ),
            planes="listed",
        )
