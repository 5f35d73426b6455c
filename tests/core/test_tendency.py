import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tectoscope.core.errors import InputError
from tectoscope.core.mechanisms import Mechanisms
from tectoscope.core.orientations import (
    angle_between_axes,
    line_vectors,
    plane_normals,
    sphere_grid,
    strike_dip,
)
from tectoscope.core.stress import Confidence, Stress, slip_tendency
from tectoscope.core.stress.tendency import _likely_stresses

UP, NORTH, EAST = line_vectors([0, 0, 90], [90, 0, 0])
ANGLES = np.arange(1.0, 90)


def anderson(s1, s2, s3, ratio=0.4):
    return Stress.from_axes(np.array([s1, s2, s3]), ratio)


@pytest.mark.parametrize("friction", [0.3, 0.6, 0.85])
@pytest.mark.parametrize(
    ("stress", "strike", "dip", "rake"),
    [  # Planes that hold s2, with their normals at ANGLES from s1.
        (anderson(UP, NORTH, EAST), 0 * ANGLES, ANGLES, -90),
        (anderson(EAST, NORTH, UP), 0 * ANGLES + 180, 90 - ANGLES, 90),
        (anderson(NORTH, UP, EAST), 90 - ANGLES, 0 * ANGLES + 90, 0),
        (anderson(NORTH, UP, EAST), 270 + ANGLES, 0 * ANGLES + 90, 180),
    ],
    ids=["normal", "thrust", "sinistral", "dextral"],
)
def test_andersonian_faults_follow_mohrs_circle(stress, strike, dip, rake, friction):
    s1, s3, double = (np.hypot(1, friction) + friction) ** 2, 1, np.radians(2 * ANGLES)
    normal, shear = (s1 + s3) / 2 + (s1 - s3) / 2 * np.cos(double), (s1 - s3) / 2 * np.sin(double)
    found = slip_tendency(stress, strike, dip, friction)
    np.testing.assert_allclose(found.slip[0], shear / normal / friction)
    np.testing.assert_allclose(found.dilation[0], np.sin(np.radians(ANGLES)) ** 2)
    margin = (friction * normal - shear) / (friction * s1)  # Coulomb's, over that across s1
    np.testing.assert_allclose(found.instability[0], 1 - margin, atol=1e-12)
    np.testing.assert_allclose(found.rake[0], rake, atol=1e-6)
    assert abs(ANGLES[found.slip[0].argmax()] - 45 - np.degrees(np.arctan(friction)) / 2) <= 0.5
    assert np.isnan(found.slip[1:]).all()


def test_principal_planes_have_no_shear_and_no_rake():
    found = slip_tendency(anderson(UP, NORTH, EAST), [0, 90, 0], [0, 90, 90])
    np.testing.assert_allclose(
        [found.slip[0], found.dilation[0]], [[0, 0, 0], [0, 0.4, 1]], atol=1e-9
    )
    assert np.isnan(found.rake).all()


def test_an_oblique_plane_has_botts_rake():
    strike, dip, ratio = 40.0, 65.0, 0.3
    north, east, down = plane_normals(strike, dip)
    # With s1 down, s2 north and s3 east, the shear along strike and down dip is in this ratio.
    along, dipwards = (
        (1 - ratio) * north * east / np.sin(np.radians(dip)),
        -down * (ratio * north**2 + east**2) / np.sin(np.radians(dip)),
    )
    found = slip_tendency(anderson(UP, NORTH, EAST, ratio), [strike], [dip])
    assert abs(np.tan(np.radians(found.rake[0, 0]))) == pytest.approx(abs(dipwards / along))
    assert -90 < found.rake[0, 0] < 0  # a plane that strikes clockwise of SHmax is sinistral


def test_any_stress_agrees_with_the_inversions_own_formulas():
    stress = Stress.from_axes(Rotation.random(random_state=3).as_matrix(), 0.7)
    strike, dip = strike_dip(sphere_grid(3000))
    found = slip_tendency(stress, strike, dip, 0.7)
    assert stress.misfits(Mechanisms(strike, dip, found.rake[0])).max() < 1e-5
    np.testing.assert_allclose(found.instability[0], stress.instability(sphere_grid(3000), 0.7))
    failing = stress.failure_planes(0.7)
    np.testing.assert_allclose(slip_tendency(stress, failing.strike, failing.dip, 0.7).slip[0], 1)


@pytest.mark.parametrize("cones", [(10, 10, 10), (4, 25, 25), (20, 22, 14), (90, 90, 6)])
def test_the_stresses_drawn_fill_the_limits(cones):
    stress = anderson(UP, NORTH, EAST)
    axes, ratios = _likely_stresses(stress, Confidence(cones, 0, (0.3, 0.7)))
    reached = np.quantile(angle_between_axes(axes, stress.axes), 0.95, axis=0)
    np.testing.assert_allclose(reached, cones, rtol=0.1)
    np.testing.assert_allclose(np.quantile(ratios, [0.025, 0.975]), [0.3, 0.7], atol=0.015)


def test_the_range_is_that_of_the_turned_stress():
    # Only a turn about s2, of 10 degrees at 95%: the same as the dip being 10 degrees off.
    stress = anderson(UP, NORTH, EAST)
    found = slip_tendency(stress, [0], [30], 0.6, Confidence((10, 0, 10), 0, (0.4, 0.4)))
    ends = slip_tendency(stress, [0, 0, 0], [30, 20, 40], 0.6)
    np.testing.assert_allclose(found.slip[:, 0], ends.slip[0], atol=0.008)
    np.testing.assert_allclose(found.dilation[:, 0], ends.dilation[0], atol=0.008)


def test_a_range_of_rakes_runs_across_180():
    limits = Confidence((8, 8, 8), 8, (0.3, 0.5))
    rake, low, high = slip_tendency(anderson(NORTH, UP, EAST), [330], [90], 0.6, limits).rake[:, 0]
    assert 160 < low < rake == 180 < high < 200


def test_no_friction_is_refused():
    with pytest.raises(InputError, match="needs one above 0"):
        slip_tendency(anderson(UP, NORTH, EAST), [0], [60], 0)
