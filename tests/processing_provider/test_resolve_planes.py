import numpy as np
import pytest

from support.layers import Refused, columns_of, memory_layer, open_layer, run
from support.rendering import draw, where
from tectoscope.core.orientations import azimuth_difference


@pytest.fixture(scope="module")
def resolved(example):
    faults = run("faults", INPUT=example["OUTPUT"], FAULTS="memory:", STABILITY_RUNS=0)
    layers = {"INPUT": faults.layer(), "FAULTS": faults.layer("FAULTS")}
    return faults, run("resolve_planes", **layers, FAULT_SLIP="memory:")


def test_the_true_plane_is_picked(resolved):
    table = resolved[1].table()
    on_faults = table["true_fault"] > 0
    assert (table["resolved_plane"] == table["true_plane"])[on_faults].mean() > 0.98
    flags = np.array(table["resolved_flag"])
    assert set(flags[table["fault_id"] == 0]) == {"no fault"}
    assert np.isnan(table["resolved_plane"][table["fault_id"] == 0]).all()
    assert resolved[1]["RESOLVED_COUNT"] == table["resolved_flag"].count(None)


def test_faults_get_their_style_and_its_colour(resolved):
    layer = resolved[1].layer("FAULT_SLIP")
    faults = {name: np.array(values)[:8] for name, values in columns_of(layer).items()}
    steep = faults["dip"] > 75
    assert faults["style"].tolist() == np.where(steep, "strike-slip", "normal").tolist()
    assert np.abs(faults["mean_rake"][~steep] + 90).max() < 15
    dextral = azimuth_difference(faults["strike"], 170) < 10  # under a SHmax of 020
    assert ((np.abs(faults["mean_rake"]) > 150) == dextral).all()
    assert (faults["median_angle"] < 0.7 * faults["any_strike_angle"]).all()
    assert faults["chance_angle"] == pytest.approx([41.4] * 8, abs=0.05)
    picture = draw(layer)
    assert where(picture, (0, 200, 0))[:, 0].max() < where(picture, (200, 0, 0))[:, 0].min()


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_stress_takes_the_clear_planes(resolved, suffix, tmp_path):
    faults, path = resolved[0], tmp_path / f"resolved{suffix}"
    done = run("resolve_planes", INPUT=faults.layer(), FAULTS=faults.layer("FAULTS"), OUTPUT=path)
    settings = {"PLANES": "listed", "BOOTSTRAPS": 0, "INPUT": path}
    west = run("stress", **{**settings, "INPUT": f"{path}|subset=true_fault IN (1,2,3,4)"})
    assert abs(west["SHMAX"] - 20) < 2
    assert west["MISFIT"] < 7
    assert run("stress", **settings).table()["events"] == [done["RESOLVED_COUNT"]]
    own = run("stress", **settings, STRIKE_FIELD="strike", DIP_FIELD="dip", RAKE_FIELD="rake")
    assert own.table()["events"] == [open_layer(path).featureCount()]


def test_events_with_no_fault_column_go_to_the_nearest(example):
    table = run("resolve_planes", INPUT=example["OUTPUT"], FAULTS=example["FAULTS"]).table()
    on_faults = table["true_fault"] > 0
    assert (table["resolved_fault"] == table["true_fault"])[on_faults].mean() > 0.99
    assert np.isnan(table["resolved_fault"][~on_faults]).mean() > 0.8


def test_faults_of_another_run_are_noticed(example, resolved):
    done = run("resolve_planes", INPUT=resolved[0].layer(), FAULTS=example["FAULTS"])
    assert "come from one run" in done.warned
    assert "name a fault that is not in FAULTS" in done.warned


def tables(**changes):
    events = {
        "on": ["a", "b", "c", "d", None, "a"],
        "strike": [0] * 6,
        "dip": [90] * 5 + [99],
        "rake": [180] * 6,
    }
    faults = {
        "fault_id": list("abcd"),
        "strike": [88, 45, 0, 0],
        "dip": [90, 90, 20, 90],
        "planar": [1, 1, 1, 0],
    }
    return {"INPUT": memory_layer(events), "FAULTS": memory_layer({**faults, **changes})}


def test_plain_tables_with_each_flag(tmp_path):
    done = run("resolve_planes", **tables(), FAULT_FIELD="on", REPORT=tmp_path / "r.html")
    table = done.table()
    assert table["resolved_flag"] == [
        None,
        "ambiguous",
        "neither",
        "doubtful fault",
        "no fault",
        None,
    ]
    np.testing.assert_allclose(table["resolved_angle"], [2, 45, 70, 0, np.nan, np.nan], atol=1e-9)
    assert (table["resolved_plane"][0], table["resolved_rake"][0]) == (
        2,
        pytest.approx(0, abs=1e-9),
    )
    assert "any_strike_angle" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({}, None, "set FAULT_FIELD"),
        ({"fault_id": list("aabb")}, "on", "Give each its own"),
        ({"fault_id": list("wxyz")}, "on", "No event with a mechanism lies on any"),
        ({"dip": [None] * 4}, "on", "FAULTS needs a strike and a dip"),
    ],
)
def test_what_cannot_be_matched_is_refused(changes, field, words):
    with pytest.raises(Refused, match=words):
        run("resolve_planes", **tables(**changes), FAULT_FIELD=field)


def test_the_faults_are_not_overwritten(example):
    with pytest.raises(Refused, match="would overwrite the input"):
        run(
            "resolve_planes",
            INPUT=example["OUTPUT"],
            FAULTS=example["FAULTS"],
            FAULT_SLIP=example["FAULTS"],
        )


def test_a_sheet_may_respell_names_and_numbers_and_the_latest_run_counts():
    events = {"fault_id": [2], "fault_id_2": [1], "strike": [0], "dip": [90], "rake": [0]}
    faults = {"Fault ID": ["1.0", "2.0"], "strike": [5, 80], "dip": [90, 90], "Planar": [0, 1]}
    table = run("resolve_planes", INPUT=memory_layer(events), FAULTS=memory_layer(faults)).table()
    assert (table["resolved_fault"], table["resolved_flag"]) == ([1], ["doubtful fault"])
