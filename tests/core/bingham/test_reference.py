"""Real sets, against an independent, unguarded EM that took the best of 50 to 100 starts."""

import numpy as np
import pytest

from tectoscope.core.bingham import BinghamSettings, Scanlines, fit_bingham_mixture
from tectoscope.core.catalog import Reader, read_planes, read_table
from tectoscope.core.orientations import angle_between_axes, line_vectors, plane_normals
from tectoscope.core.progress import SILENT

# BIC from K = 1 up; then the best fit's weights, kappas, and trends and plunges of e1 and e3.
FITS = {
    "san_manuel.csv": (
        [1418.5763, 1344.7586, 1322.6359, 1331.6569, 1346.1542],
        [
            (0.45494, -6.4986, -3.0803, (282.26, 76.28), (73.56, 12.09)),
            (0.30904, -16.1208, -6.3702, (42.67, 72.72), (166.0, 9.7)),
            (0.23602, -5.8452, -3.6636, (104.81, 11.25), (319.22, 76.44)),
        ],
    ),
    "troodos_dikes_field.tsv": (
        [995.067, 978.6355, 983.4624, 990.1328, 1004.744],
        [
            (0.82268, -14.5476, -1.9802, (94.43, 56.71), (272.79, 33.28)),
            (0.17732, -4.4223, -1.7286, (300.22, 59.34), (178.69, 17.22)),
        ],
    ),
    "troodos_dikes_map.tsv": (
        [286.5537, 274.4523, 279.3043, 287.0894, 299.9339],
        [
            (0.83285, -14.0276, -6.0519, (116.13, 63.57), (301.01, 26.35)),
            (0.16715, -33.6467, -2.1209, (267.96, 57.06), (158.12, 12.4)),
        ],
    ),
    "troodos_dikes_site230.tsv": (
        [21.8368, 24.4874],
        [
            (1.0, -36.5252, -6.7659, (74.55, 42.24), (292.39, 41.01)),
        ],
    ),
    "geothermal_borehole.csv": (
        [4053.8389, 3841.2946, 3690.3953, 3656.4771, 3673.2596],
        [
            (0.48627, -11.7727, -4.8133, (257.91, 73.91), (57.69, 15.14)),
            (0.33716, -33.6673, -18.2376, (290.23, 48.02), (89.52, 40.08)),
            (0.10512, -13.5191, -4.0215, (358.01, 45.07), (156.77, 42.92)),
            (0.07146, -8.0666, -1.0158, (97.37, 22.76), (330.18, 55.23)),
        ],
    ),
}
# Its bootstrap of San Manuel: the 5th and 95th percentiles of weight, kappa1, kappa2 and phi.
PERCENTILES = [
    [(0.33, 0.54), (-13.27, -3.99), (-4.6, -1.77), (0.2, 0.84)],
    [(0.23, 0.39), (-27.17, -12.29), (-8.26, -3.42), (0.16, 0.52)],
    [(0.15, 0.37), (-24.87, -3.61), (-6.14, -1.61), (0.14, 0.83)],
]


def fit(data, name, scanlines=None, bootstraps=0, **settings):
    reader = Reader(read_table(data / "orientations" / name), progress=SILENT)
    poles = plane_normals(*read_planes(reader))
    settings = BinghamSettings(bootstraps=bootstraps, **settings)
    return fit_bingham_mixture(poles, settings, SILENT, scanlines=scanlines)


@pytest.mark.parametrize("name", FITS)
def test_the_best_fit_is_the_references(data, name):
    (bics, sets), found = FITS[name], fit(data, name)
    assert found.bic == pytest.approx(min(bics), abs=1e-3)
    assert len(found.sets) == len(sets)
    for ours, (weight, kappa1, kappa2, e1, e3) in zip(found.sets, sets):
        component = ours.distribution
        assert ours.weight == pytest.approx(weight, abs=1e-4)
        assert (component.kappa1, component.kappa2) == pytest.approx((kappa1, kappa2), rel=1e-3)
        assert angle_between_axes(component.axes[[0, 2]], line_vectors(*zip(e1, e3))).max() < 0.03


@pytest.mark.parametrize("name", FITS)
def test_so_is_each_smaller_fit_and_no_larger_one_is_better(data, name):
    bics, sets = FITS[name]
    for count, bic in enumerate(bics, 1):
        excess = fit(data, name, clusters=count).bic - bic
        # Beyond the best K, the reference may rest on a tiny set that the guard passes over.
        assert -1e-3 < excess < (1e-3 if count <= len(sets) else np.inf)


def test_san_manuel_has_the_centres_of_the_papers_table_2(data):
    centres = [component.axes[2] for component in fit(data, "san_manuel.csv").components]
    assert angle_between_axes(centres, line_vectors([71, 166, 300], [15, 9, 72])).max() < 7


def test_the_bootstrap_has_the_references_percentiles(data):
    drawn = fit(data, "san_manuel.csv", bootstraps=1000, clusters=3).resamples
    for k, (weight, kappa1, kappa2, phi) in enumerate(PERCENTILES):
        first, second = drawn.kappas[:, k].T
        ours = np.quantile([drawn.weights[:, k], first, second, second / first], [0.05, 0.95], 1).T
        assert ours[0] == pytest.approx(weight, abs=0.03)
        assert [*ours[1], *ours[2]] == pytest.approx([*kappa1, *kappa2], rel=0.2)
        assert ours[3] == pytest.approx(phi, abs=0.06)


def test_a_real_hole_that_meets_planes_along_it_gets_no_hidden_set(data):
    found = fit(data, "geothermal_borehole.csv", Scanlines([0, 0, 1]), starts=20)
    assert max(one.unseen for one in found.sets) < 0.01
