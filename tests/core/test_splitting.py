"""Ouillon and Sornette (2011): the tetrahedron test and the splitting method."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from sklearn.metrics import adjusted_rand_score

from support.faults import located, one_plane, reconstruct
from support.messages import Messages
from tectoscope.core.faults import find_clustered_events
from tectoscope.core.faults.gaussians import Gaussians
from tectoscope.core.faults.splitting import split_thickest
from tectoscope.core.orientations import angle_between_axes, plane_normals
from tectoscope.core.progress import SILENT
from tectoscope.core.synthetic import three_faults, twenty_planes


def test_a_split_keeps_the_moments_of_the_thickest_kernel():
    covariances = np.array([np.diag([100, 9, 0.1]), np.diag([1, 4, 16.0])])
    split = split_thickest(Gaussians(np.array([0.6, 0.4]), np.zeros((2, 3)), covariances))
    np.testing.assert_allclose(split.weights, [0.6, 0.2, 0.2])
    np.testing.assert_allclose(np.sort(split.means[:, 2]), [-(12**0.5), 0, 12**0.5])
    np.testing.assert_allclose(split.covariances, [covariances[0], *[np.diag([1, 4, 4])] * 2])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("refine", [False, True])
def test_table_1(refine, seed):
    points, truth, planes = three_faults(seed)
    errors = np.tile(np.eye(3) * 0.02**2 / 12, (400, 1, 1))
    result = reconstruct(points, errors=errors, method="splitting", refine=refine)
    network = result.network
    assert len(network) == 3
    assert adjusted_rand_score(truth, result.fault) > 0.98
    found = [np.bincount(result.fault[truth == k]).argmax() - 1 for k in (1, 2, 3)]
    assert angle_between_axes(network.normals[found], plane_normals(planes.strike, 90)).max() < 0.15
    np.testing.assert_allclose(
        network.extents[found, :2].T, [planes.length, planes.width], rtol=0.13
    )
    np.testing.assert_allclose(network.extents[:, 2] / 12**0.5, 0.006, atol=0.0015)
    curve = result.fit.validation
    assert curve.training[-1].mean() > curve.training[2].mean() > curve.training[1].mean() + 1


def test_splitting_finds_the_twenty_planes():
    points, truth, _ = twenty_planes()
    assert adjusted_rand_score(truth, reconstruct(points, method="splitting").fault) > 0.85


def test_stopping_at_the_most_faults_is_warned_of():
    said = Messages()
    reconstruct(twenty_planes()[0], said.progress, method="splitting", most_faults=4)
    assert "had not levelled off at 4" in said.warned


def test_volumes_are_those_of_each_event_and_its_three_nearest():
    points = np.random.default_rng(0).uniform(0, 10, (60, 3))
    least = np.full(60, np.inf)
    for point in points:
        four = np.argsort(np.linalg.norm(points - point, axis=1))[:4]
        least[four] = np.minimum(least[four], ConvexHull(points[four]).volume)
    np.testing.assert_allclose(
        find_clustered_events(*located(points), progress=SILENT).least, least
    )


def test_five_percent_of_random_tetrahedra_pass_and_most_events_on_a_fault():
    random = np.random.default_rng(0)
    noise = random.uniform([-30, -30, 0], [30, 30, 20], (4000, 3))
    found = find_clustered_events(*located(noise))
    assert (found.natural <= found.threshold).mean() == pytest.approx(0.05, abs=0.012)
    assert found.clustered.mean() == pytest.approx(1 / 8, abs=0.03)
    mixed = find_clustered_events(*located(np.vstack([noise[:500], one_plane(30, 70, count=1500)])))
    assert mixed.clustered[:500].mean() < 0.15 < 0.9 < mixed.clustered[500:].mean()
