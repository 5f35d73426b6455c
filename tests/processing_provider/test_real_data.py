"""The published and independent results, on real data and through qgis_process."""

import csv

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from support.headless import Profile
from support.layers import columns_of, open_layer, write_csv
from tectoscope.core.geodesy import LocalFrame
from tectoscope.core.orientations import angle_between_axes, azimuth_difference, line_vectors
from tectoscope.core.synthetic import twenty_planes


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    """Run an algorithm; return its results, with each layer as columns."""
    profile = Profile(tmp_path_factory.mktemp("profile"))

    def run(algorithm, *layers, **parameters):
        folder = tmp_path_factory.mktemp(algorithm)
        paths = {name: folder / f"{name}.gpkg" for name in ("OUTPUT", *layers)}
        results = profile.run(algorithm, **parameters, **paths)
        return {
            **results,
            **{name: columns_of(open_layer(path)) for name, path in paths.items()},
            "path": paths["OUTPUT"],
        }

    return run


@pytest.fixture(scope="module")
def chile(data, process):
    return process("ace", "CLUSTERS", INPUT=data / "mechanisms/gcmt_north_chile.csv")


def axis_errors(table, expected):
    found = [line_vectors(table[f"s{n}_trend"][0], table[f"s{n}_plunge"][0]) for n in (1, 2, 3)]
    return angle_between_axes(found, line_vectors(*np.transpose(expected)))


@pytest.mark.parametrize(
    ("alpha0", "share", "tolerance"), [(0, 0.162, 0.005), (-0.8, 0.048, 0.004)]
)
def test_southern_california(data, process, alpha0, share, tolerance):
    table = process("decluster", INPUT=data / "catalogs/socal_m2.5.csv", ALPHA0=alpha0)["OUTPUT"]
    assert len(table["nn_id"]) == 43_062
    assert table["nn_p_background"].mean() == pytest.approx(share, abs=tolerance)


def test_rounding_southern_california_hardly_moves_the_share(data, process, tmp_path):
    path = data / "catalogs/socal_m2.5.csv"
    table = process("decluster", INPUT=path)["OUTPUT"]
    rounded = {name: table[name].round(2) for name in ("longitude", "latitude")}
    path = write_csv(tmp_path / "rounded.csv", {"time": table["time"], **rounded})
    share = table["nn_p_background"].mean()
    assert process("decluster", INPUT=path)["BACKGROUND_SHARE"] == pytest.approx(share, abs=0.02)
    assert process("decluster", INPUT=path, MIN_DISTANCE=0.001)["BACKGROUND_SHARE"] < share - 0.05


def test_southern_california_by_the_other_methods(data, process):
    path = data / "catalogs/socal_m2.5.csv"
    assert process("gardner_knopoff", INPUT=path)["BACKGROUND_COUNT"] == 8976  # SeismoStats's
    linked = process("reasenberg", INPUT=path)["OUTPUT"]
    assert linked["rb_background"][linked["mag"] > 7].tolist() == [1] * 4
    estimated = process("decluster", INPUT=path, ESTIMATE_ETA0=True)
    assert np.log10(estimated["ETA0_USED"]) == pytest.approx(-1, abs=0.2)  # the paper's


def test_the_world_catalogue_against_a_brute_force_search(data, process):
    results = process("decluster", INPUT=data / "catalogs/comcat_world_m5.csv", DIMENSION=1.3)
    table = results["OUTPUT"]
    assert results["BACKGROUND_SHARE"] == pytest.approx(0.51, abs=0.01)
    seconds = (
        np.array([time[:-1] for time in table["time"]], dtype="datetime64[ms]").astype(float) / 1000
    )
    lon, lat = np.radians(table["longitude"]), np.radians(table["latitude"])
    for row in range(1, len(seconds), 9):
        haversine = (
            np.sin((lat - lat[row]) / 2) ** 2
            + np.cos(lat) * np.cos(lat[row]) * np.sin((lon - lon[row]) / 2) ** 2
        )
        km, lag = 2 * 6371 * np.arcsin(np.sqrt(haversine)), seconds[row] - seconds
        eta = (np.maximum(lag, 1) / 31_557_600 * np.maximum(km, 0.001) ** 1.3)[lag > 0].min()
        assert table["nn_log_eta"][row] == pytest.approx(np.log10(eta), abs=1e-6)


def test_ace_on_northern_chile(chile):
    events, clusters = chile["OUTPUT"], chile["CLUSTERS"]
    assert sorted(clusters["style"]) == ["normal", "normal", "reverse", "reverse"]
    assert chile["POPULATION_COUNT"] == 2
    assert 0.12 <= chile["NOISE_SHARE"] <= 0.28
    assert 0.12 <= (events["ace_population"] == 0).mean() <= 0.28
    assert (events["depth"][np.array(events["ace_style"]) == "reverse"] < 70).mean() >= 0.85


def test_the_stress_on_the_chilean_interface(chile, process):
    clusters = chile["CLUSTERS"]
    population = clusters["population"][clusters["style"].index("reverse")]
    stress = process("stress", INPUT=chile["path"], WEIGHT_FIELD=f"ace_p{population:.0f}")["OUTPUT"]
    assert stress["regime"] == ["TF"]
    assert azimuth_difference(stress["shmax"], 77) < 3


def test_san_manuel(data, process):
    results = process("bingham", "CLUSTERS", INPUT=data / "orientations/san_manuel.csv")
    assert results["CLUSTER_COUNT"] == 3
    assert results["LOG_LIKELIHOOD"] == pytest.approx(-613.3, abs=0.3)
    centres = line_vectors(results["CLUSTERS"]["s3_trend"], results["CLUSTERS"]["s3_plunge"])
    table_2 = line_vectors([71, 166, 300], [15, 9, 72])  # Yamaji and Sato (2011)
    assert angle_between_axes(centres, table_2).max() < 8


def test_landers_as_published(data, process):
    path = data / "catalogs/landers_3360_paper.csv"
    results = process("faults", "FAULTS", INPUT=path, REFINE="false")
    assert results["ATOM_COUNT"] == 394
    assert 20 <= len(results["FAULTS"]["fault_id"]) <= 25
    # Kamer et al. (2020) have 70 clusters and 11% background.
    local = process("faults", INPUT=path, REFINE="false", CRITERION="local")
    assert local["FAULT_COUNT"] == pytest.approx(70, abs=7)
    assert local["BACKGROUND_SHARE"] == pytest.approx(0.11, abs=0.02)


@pytest.mark.parametrize("refine", ["true", "false"])
def test_the_twenty_planes(process, refine, tmp_path):
    points, truth, _ = twenty_planes()
    places = LocalFrame(-117, 34, True).from_km(points[:, 0], points[:, 1])
    path = write_csv(
        tmp_path / "planes.csv", {"lon": places.x, "lat": places.y, "depth": points[:, 2]}
    )
    assert (
        adjusted_rand_score(
            truth, process("faults", INPUT=path, REFINE=refine)["OUTPUT"]["fault_id"]
        )
        >= 0.94
    )


def test_west_bohemia_linear(data, process):
    table = process("stress", INPUT=data / "mechanisms/west_bohemia.csv", PLANES="listed")["OUTPUT"]
    assert axis_errors(table, [[137.46, 39.22], [320.3, 50.74], [228.6, 1.39]]).max() < 0.1
    assert table["shape_ratio"][0] == pytest.approx(0.7465, abs=1e-3)
    assert table["shmax"][0] == pytest.approx(137.87, abs=0.1)


def test_west_bohemia_matches_stressinverse(data, process):
    table = process("stress", INPUT=data / "mechanisms/west_bohemia.csv")["OUTPUT"]
    assert axis_errors(table, [[138.574, 35.104], [332.141, 54.130], [233.136, 6.457]]).max() < 2
    assert table["shape_ratio"][0] == pytest.approx(0.7814, abs=0.03)
    assert table["friction"][0] == pytest.approx(0.85)


def test_both_planes_match_ilsi(data, process, tmp_path):
    with (data / "mechanisms/gcmt_north_chile.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if float(row["depth"]) <= 50]
    path = write_csv(
        tmp_path / "shallow.csv", {name: [row[name] for row in rows] for name in rows[0]}
    )
    table = process("stress", INPUT=path, PLANES="both")["OUTPUT"]
    assert table["events"][0] == 313
    assert axis_errors(table, [[257.56, 24.77], [347.92, 0.78], [79.62, 65.22]]).max() < 0.2
    assert table["shape_ratio"][0] == pytest.approx(0.3604, abs=0.003)
