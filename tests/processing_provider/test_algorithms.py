"""What each algorithm writes, against the truth of the example data."""

import json

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsWkbTypes
from sklearn.metrics import adjusted_rand_score

from support.layers import columns_of, memory_layer, open_layer, run, vertices_of, write_csv
from support.samples import catalogue, dikes
from tectoscope.core.geodesy import Epicentres, LocalFrame
from tectoscope.core.orientations import (
    angle_between_axes,
    azimuth_difference,
    plane_normals,
    strike_dip,
)

STRESS_FIELDS = {
    *(f"s{n}_{angle}" for n in (1, 2, 3) for angle in ("trend", "plunge")),
    *("shape_ratio", "phi", "shmax", "regime"),
}


def test_decluster(example):
    done = run("decluster", INPUT=example["OUTPUT"], BACKGROUND="memory:")
    table, kept = done.table(), done.table("BACKGROUND")
    assert (table["nn_background"] == table["true_background"]).mean() > 0.8
    np.testing.assert_array_equal(kept["event_id"], table["event_id"][table["nn_background"] == 1])
    assert done["BACKGROUND_COUNT"] == len(kept["event_id"])
    assert done["BACKGROUND_SHARE"] == pytest.approx(table["nn_p_background"].mean())
    row_of = {key: row for row, key in enumerate(table["nn_id"])}
    for row in np.flatnonzero(table["nn_background"] == 0)[1:]:
        parent = row_of[table["nn_parent"][row]]
        assert table["time"][parent] < table["time"][row]
        assert table["nn_family"][parent] == table["nn_family"][row]
    assert set(table["nn_role"]) == {"single", "foreshock", "mainshock", "aftershock"}


def test_decluster_settings_take_effect():
    layer = memory_layer(catalogue())
    plain = run("decluster", INPUT=layer, USE_DEPTH="no").table()
    assert (
        run("decluster", INPUT=layer, USE_DEPTH="yes").table()["nn_log_eta"] > plain["nn_log_eta"]
    )[1:].all()
    lower = run("decluster", INPUT=layer, ALPHA0=-1).table()
    np.testing.assert_allclose(
        lower["nn_p_background"][1:], np.minimum(10 ** (plain["nn_log_alpha"][1:] - 1), 1)
    )
    weighted = run("decluster", INPUT=layer, MAGNITUDE_WEIGHT=1, ETA0=1e-4).table()
    assert (weighted["nn_log_eta"] <= plain["nn_log_eta"] - 2 + 1e-9)[
        1:
    ].all()  # no magnitude is under 2


def test_ace_then_stress(example, tmp_path):
    done = run("ace", INPUT=example["OUTPUT"], CLUSTERS="memory:", MODEL=tmp_path / "ace.json")
    table, clusters = done.table(), done.table("CLUSTERS")
    for stress, style in ((1, "strike-slip"), (2, "normal")):
        assert (np.array(table["ace_style"]) == style)[table["true_stress"] == stress].mean() > 0.95
    assert set(table["ace_style"]) == {"normal", "strike-slip", "unclassified"}
    np.testing.assert_allclose(table["ace_p0"] + table["ace_p1"] + table["ace_p2"], 1)
    assert clusters["weight"].sum() + done["NOISE_SHARE"] == pytest.approx(1)
    model = json.loads((tmp_path / "ace.json").read_text())
    assert (model["format"], model["format_version"]) == ("tectoscope.ace", 1)
    assert [cluster["strike"] for cluster in model["clusters"]] == pytest.approx(clusters["strike"])

    truth = columns_of(open_layer(example["STRESS"]))
    for population in (1, 2):
        stress = run(
            "stress", INPUT=done.layer(), WEIGHT_FIELD=f"ace_p{population}", BOOTSTRAPS=100
        ).table()
        which = truth["regime"].index(stress["regime"][0])
        assert azimuth_difference(stress["shmax"][0], truth["shmax"][which]) < 2
        assert stress["shape_ratio"][0] == pytest.approx(0.5, abs=0.1)
        assert stress["shape_ratio_low"] < stress["shape_ratio"] < stress["shape_ratio_high"]
        assert set(stress) >= STRESS_FIELDS


def test_stress_by_group(example):
    done = run(
        "stress",
        INPUT=example["OUTPUT"],
        GROUP_FIELD="true_stress",
        EVENTS="memory:",
        BOOTSTRAPS=100,
    )
    tensors, events = done.table(), done.table("EVENTS")
    assert tensors["group"] == ["0", "1", "2"]
    assert tensors["regime"][1:] == ["SS", "NF"]
    assert tensors["quality"] == ["E", "A", "A"]
    assert "Group '0': The mean misfit" in done.warned
    assert tensors["events"].tolist() == np.bincount(events["true_stress"].astype(int)).tolist()
    assert (events["stress_plane"] == events["true_plane"])[events["true_stress"] > 0].mean() > 0.85
    _, west, east = (vertices[0, 0] for vertices in vertices_of(done.layer()))
    assert west < -135 < east


def test_a_small_group_is_skipped_with_a_warning():
    columns = {**catalogue(), "site": ["NA"] * 297 + ["tiny"] * 2 + [""]}
    done = run(
        "stress", INPUT=memory_layer(columns), GROUP_FIELD="site", EVENTS="memory:", BOOTSTRAPS=0
    )
    assert done.table()["group"] == ["NA"]
    assert "Group 'tiny' (2 rows) gets no result" in done.warned
    assert "1 with no group" in done.warned
    assert np.isnan(done.table("EVENTS")["stress_misfit"]).nonzero()[0].tolist() == [297, 298, 299]


def test_bingham(example):
    done = run("bingham", INPUT=example["DIKES"], CLUSTERS="memory:")
    table, sets, truth = (
        done.table(),
        done.table("CLUSTERS"),
        columns_of(open_layer(example["STRESS"])),
    )
    assert done["CLUSTER_COUNT"] == 2
    assert (table["bingham_cluster"] == table["true_swarm"]).mean() > 0.98
    assert sets["regime"] == truth["regime"]
    assert (azimuth_difference(sets["shmax"], truth["shmax"]) < 4).all()
    assert (azimuth_difference(sets["strike"], truth["shmax"]) < 4).all()
    np.testing.assert_allclose(sets["phi"], sets["kappa2"] / sets["kappa1"])
    assert set(sets) >= STRESS_FIELDS


def test_bingham_by_group_and_with_a_fixed_count():
    done = run(
        "bingham", INPUT=memory_layer(dikes()), GROUP_FIELD="swarm", CLUSTERS="memory:", STARTS=10
    )
    sets = done.table("CLUSTERS")
    assert (sets["group"], sets["planes"].tolist()) == (["1", "2"], [140, 100])
    assert (
        run("bingham", INPUT=memory_layer(dikes()), CLUSTERS_COUNT=3, STARTS=10)["CLUSTER_COUNT"]
        == 3
    )


def test_faults(example, tmp_path):
    done = run(
        "faults",
        INPUT=example["OUTPUT"],
        FAULTS="memory:",
        TRACES="memory:",
        MODEL=tmp_path / "m.json",
    )
    events, faults, truth = (
        done.table(),
        done.table("FAULTS"),
        columns_of(open_layer(example["FAULTS"])),
    )
    assert adjusted_rand_score(events["true_fault"], events["fault_id"]) > 0.9
    assert faults["events"].tolist() == np.bincount(events["fault_id"].astype(int))[1:].tolist()
    normals = plane_normals(faults["strike"], faults["dip"])
    for number, planted in enumerate(plane_normals(truth["strike"], truth["dip"]), 1):
        found = np.bincount(events["fault_id"][events["true_fault"] == number].astype(int)).argmax()
        assert angle_between_axes(normals[found - 1], planted) < 3

    assert done.layer("FAULTS").wkbType() == QgsWkbTypes.Type.PolygonZ
    assert all(feature.geometry().isGeosValid() for feature in done.layer("FAULTS").getFeatures())
    for k, (ring, trace) in enumerate(
        zip(vertices_of(done.layer("FAULTS")), vertices_of(done.layer("TRACES")))
    ):
        places = Epicentres.from_degrees(ring[:4, 0], ring[:4, 1])
        corners = np.column_stack([*LocalFrame.around(places).to_km(places), -ring[:4, 2] / 1000])
        along, down = corners[1] - corners[0], corners[3] - corners[0]
        assert angle_between_axes(np.cross(along, down), normals[k]) < 0.2
        assert np.linalg.norm([along, down], axis=1) == pytest.approx(
            [faults["length_km"][k], faults["width_km"][k]], rel=1e-3
        )
        assert corners[:, 2].mean() == pytest.approx(faults["depth_km"][k])
        assert (
            np.cos(np.arctan2(along[1], along[0]) - np.radians(strike_dip(normals[k])[0])) > 0.999
        )
        np.testing.assert_array_equal(trace, ring[:2])
    assert len(json.loads((tmp_path / "m.json").read_text())["kernels"]) == done["FAULT_COUNT"]


def test_finding_no_fault_is_a_result(tmp_path):
    x, y, depth = np.random.default_rng(0).uniform(0, 20, (3, 500))
    path = write_csv(tmp_path / "noise.csv", {"x_km": x, "y_km": y, "depth": depth})
    done = run(
        "faults",
        INPUT=path,
        FAULTS=tmp_path / "faults.gpkg",
        TRACES="memory:",
        REPORT=tmp_path / "r.html",
    )
    assert (done["FAULT_COUNT"], list(done.layer("FAULTS").getFeatures())) == (0, [])
    assert run("faults", INPUT=path, REFINE="no")["FAULT_COUNT"] > 0


@pytest.mark.parametrize(
    ("name", "field"), [("decluster", "nn_log_alpha"), ("faults", "fault_membership")]
)
@pytest.mark.parametrize("crs", ["EPSG:32608", "EPSG:3857", "EPSG:3832"])
def test_the_crs_does_not_matter(name, field, crs):
    columns = catalogue(600)
    points = np.column_stack([columns.pop("longitude"), columns.pop("latitude")])
    systems = map(QgsCoordinateReferenceSystem, ("EPSG:4326", crs))
    transform = QgsCoordinateTransform(*systems, QgsProject.instance())
    projected = [tuple(transform.transform(*point)) for point in points.tolist()]
    extra = {"FAULTS": "memory:"} if name == "faults" else {}
    expected = run(name, INPUT=memory_layer(columns, points), **extra)
    found = run(name, INPUT=memory_layer(columns, projected, crs), **extra)
    np.testing.assert_array_equal(found.table()[field], expected.table()[field])
    if extra:
        assert found.layer("FAULTS").crs().authid() == crs
        corner = tuple(
            transform.transform(*vertices_of(expected.layer("FAULTS"))[0][0, :2].tolist())
        )
        assert vertices_of(found.layer("FAULTS"))[0][0, :2] == pytest.approx(corner)


def test_faults_and_glyphs_hold_across_the_antimeridian():
    columns = catalogue(900)
    shifted = {**columns, "longitude": (np.array(columns["longitude"]) + 314.8 + 180) % 360 - 180}
    expected, found = (
        run("faults", INPUT=memory_layer(c), FAULTS="memory:") for c in (columns, shifted)
    )
    np.testing.assert_allclose(
        found.table("FAULTS")["strike"], expected.table("FAULTS")["strike"], atol=1e-3
    )
    rings = vertices_of(found.layer("FAULTS"))
    assert max(np.ptp(ring[:, 0]) for ring in rings) < 1
    assert any(np.abs(ring[:, 0]).min() < 180 < np.abs(ring[:, 0]).max() for ring in rings)
    assert (
        abs(vertices_of(run("stress", INPUT=memory_layer(shifted), BOOTSTRAPS=0).layer())[0][0, 0])
        > 179
    )


def test_a_local_frame_stays_one_from_run_to_run(tmp_path):
    columns = catalogue(600)
    places = Epicentres.from_degrees(columns.pop("longitude"), columns.pop("latitude"))
    columns["y_km"], columns["x_km"] = LocalFrame.around(places).to_km(places)
    first = run(
        "faults", INPUT=write_csv(tmp_path / "in.csv", columns), OUTPUT=tmp_path / "out.gpkg"
    )
    assert not open_layer(tmp_path / "out.gpkg").crs().isGeographic()
    mislabelled = memory_layer(
        columns, np.column_stack([columns["x_km"], columns["y_km"]]), "EPSG:4326"
    )
    for source in (tmp_path / "out.gpkg", mislabelled):
        assert run("faults", INPUT=source)["BIC"] == pytest.approx(first["BIC"])


def test_the_report_keeps_the_users_text_as_text(tmp_path):
    columns = {**catalogue(), "<i>site</i>": ["<script>$title</script>"] * 300}
    run(
        "stress",
        INPUT=memory_layer(columns),
        GROUP_FIELD="<i>site</i>",
        REPORT=tmp_path / "r.html",
        BOOTSTRAPS=20,
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;$title&lt;/script&gt;" in page
    assert "<script" not in page
    assert "<i>" not in page
    assert "<td>SEED</td><td>0</td>" in page
