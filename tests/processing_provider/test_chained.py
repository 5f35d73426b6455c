"""An algorithm reads the latest results of the one before it, even from a shapefile."""

import pytest

from support.layers import memory_layer, open_layer, run
from support.samples import catalogue, planted_populations

NORMAL, REVERSE, STRIKE_SLIP = (30, 50, -90), (120, 40, 90), (75, 88, 0)


def table_of(*kinds):
    mechanisms, _ = planted_populations([(kind, 80) for kind in kinds], 10)
    return {**catalogue(len(mechanisms)), **vars(mechanisms)}


def labels(done):
    return {entry.label() for entry in done.layer().renderer().categories()}


@pytest.mark.parametrize(
    ("first", "second"),
    [([NORMAL, REVERSE, STRIKE_SLIP], [REVERSE]), ([REVERSE], [NORMAL, REVERSE, STRIKE_SLIP])],
)
def test_after_two_classifications(first, second, tmp_path):
    events = memory_layer(table_of(NORMAL, REVERSE, STRIKE_SLIP))
    for name, kinds in (("first", first), ("second", second)):
        run("ace", INPUT=memory_layer(table_of(*kinds)), MODEL=tmp_path / f"{name}.json")
    once, before, twice = (tmp_path / f"{name}.gpkg" for name in ("once", "before", "twice"))
    run("ace_classify", INPUT=events, MODEL=tmp_path / "second.json", OUTPUT=once)
    run("ace_classify", INPUT=events, MODEL=tmp_path / "first.json", OUTPUT=before)
    run("ace_classify", INPUT=before, MODEL=tmp_path / "second.json", OUTPUT=twice)

    expected, found = (run("kagan", INPUT=path) for path in (once, twice))
    assert found["CURVE_COUNT"] == len(second) + 1
    assert list(found.table()["observed"]) == list(expected.table()["observed"])
    assert labels(run("mechanisms", INPUT=twice)) == labels(run("mechanisms", INPUT=once))


def test_populations_in_a_shapefile(tmp_path):
    run("ace", INPUT=memory_layer(table_of(NORMAL, REVERSE)), OUTPUT=tmp_path / "cut.shp")
    assert any(
        "population 2" in label for label in labels(run("mechanisms", INPUT=tmp_path / "cut.shp"))
    )


def test_condensed_events_in_a_shapefile(tmp_path):
    errors = [0.1, 2.0] * 200
    events = memory_layer({**catalogue(400), "horizontal_error": errors, "depth_error": errors})
    fitted = []
    for name in ("whole.gpkg", "cut.shp"):
        run("condense", INPUT=events, OUTPUT=tmp_path / name)
        # The shapefile cuts the errors' names too, so neither run is to read them.
        layer = open_layer(tmp_path / name)
        own = [
            n for n, name in enumerate(layer.fields().names()) if name[:7] in ("horizon", "depth_e")
        ]
        assert layer.dataProvider().deleteAttributes(own)
        fitted.append(run("faults", INPUT=tmp_path / name, STABILITY_RUNS=0)["ATOM_COUNT"])
    assert fitted[0] == fitted[1] < run("faults", INPUT=events, STABILITY_RUNS=0)["ATOM_COUNT"]
