"""Layers that are already in QGIS give what the clean file gives."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProject, QgsVectorLayer

from support.headless import Profile
from support.layers import Refused, columns_of, memory_layer, open_layer, run, write_csv
from support.samples import catalogue

FAST = {"RESHUFFLES": 3, "USE_DEPTH": True}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    columns = catalogue()
    # In New York this time does not exist: the clocks jump from 2 to 3.
    columns["time"][7] = "2000-04-02T02:30:00.250Z"
    path = write_csv(tmp_path_factory.mktemp("clean") / "events.csv", columns)
    return columns, path, run("decluster", INPUT=path, **FAST).table()["nn_log_eta"]


def converted(path, target, *options):
    """Convert with GDAL, which types the columns as a user's own export would."""
    opened = gdal.OpenEx(
        str(path),
        open_options=[
            "AUTODETECT_TYPE=YES",
            "X_POSSIBLE_NAMES=longitude",
            "Y_POSSIBLE_NAMES=latitude",
        ],
    )
    assert (
        gdal.VectorTranslate(str(target), opened, options=["-s_srs", "EPSG:4326", *options])
        is not None
    )
    return target


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("events.gpkg", ["-t_srs", "EPSG:32608"]),
        ("events.shp", ["-t_srs", "EPSG:3857", "-fieldTypeToString", "DateTime"]),
        ("events.geojson", ["-t_srs", "EPSG:4326"]),
        ("events.xlsx", ["-t_srs", "EPSG:4326"]),
        (
            "z.gpkg",
            [
                "-t_srs",
                "EPSG:4326",
                "-sql",
                "select time, mag, -1000 * depth as up from events",
                "-zfield",
                "up",
            ],
        ),
    ],
)
def test_stored_layers(clean, name, options, tmp_path):
    _, path, expected = clean
    found = run("decluster", INPUT=converted(path, tmp_path / name, *options), **FAST).table()
    np.testing.assert_allclose(
        found["nn_log_eta"], expected, atol=1e-3 if name.endswith("xlsx") else 1e-9
    )


def test_a_spreadsheet_with_a_title_and_units(clean, tmp_path):
    columns, path, expected = clean
    lines = path.read_text().splitlines()
    (tmp_path / "sheet.csv").write_text(
        "\n".join(["My events" + "," * 8, lines[0], ",UTC,deg,deg,km,,deg,deg,deg", *lines[1:]])
    )
    opened = gdal.OpenEx(str(tmp_path / "sheet.csv"), open_options=["HEADERS=NO"])
    assert gdal.VectorTranslate(str(tmp_path / "sheet.xlsx"), opened) is not None
    table = run("decluster", INPUT=tmp_path / "sheet.xlsx", **FAST).table()
    np.testing.assert_array_equal(table["nn_log_eta"], expected)
    assert table["name"] == columns["name"]


def test_a_file_of_several_layers_says_which_was_read(clean, tmp_path):
    path = converted(clean[1], tmp_path / "one.gpkg", "-t_srs", "EPSG:4326")
    assert not run("stress", INPUT=path, BOOTSTRAPS=0).warned.count("several")
    path = converted(clean[1], tmp_path / "several.gpkg", "-t_srs", "EPSG:4326")
    converted(clean[1], path, "-t_srs", "EPSG:4326", "-update", "-nln", "few", "-limit", "50")
    assert (
        "several layers or sheets (events, few)" in run("stress", INPUT=path, BOOTSTRAPS=0).warned
    )
    assert run("import_catalog", INPUT=f"{path}|layername=few")["EVENT_COUNT"] == 50


def test_a_csv_dropped_into_the_project_is_read_as_the_file_is(clean, tmp_path):
    _, path, expected = clean
    (tmp_path / "titled.csv").write_text(
        "Events;;\n" + path.read_text().replace(",", ";").replace(".", ",")
    )
    layer = QgsProject.instance().addMapLayer(open_layer(tmp_path / "titled.csv"))
    np.testing.assert_array_equal(
        run("decluster", INPUT=layer.id(), **FAST).table()["nn_log_eta"], expected
    )
    QgsProject.instance().removeMapLayer(layer)


def test_a_filter_on_a_layer_is_honoured(clean):
    columns, path, _ = clean
    layer = open_layer(path)
    assert layer.setSubsetString("name LIKE 'event 1%'")
    assert run("decluster", INPUT=layer, **FAST).table()["name"] == [
        n for n in columns["name"] if n.startswith("event 1")
    ]


def test_longitudes_from_0_to_360(clean):
    columns, _, expected = clean
    points = np.column_stack([np.add(columns["longitude"], 360), columns["latitude"]])
    for layer in (
        memory_layer({**columns, "longitude": points[:, 0]}),
        memory_layer(columns, points),
    ):
        np.testing.assert_allclose(
            run("decluster", INPUT=layer, **FAST).table()["nn_log_eta"], expected, atol=1e-7
        )


def test_points_without_a_crs_need_one(clean):
    columns, _, expected = clean
    bare = {name: values for name, values in columns.items() if name != "longitude"}
    layer = memory_layer(bare, np.column_stack([columns["longitude"], columns["latitude"]]))
    layer.setCrs(type(layer.crs())())
    with pytest.raises(Refused, match="no CRS"):
        run("decluster", INPUT=layer)
    np.testing.assert_array_equal(
        run("decluster", INPUT=layer, CRS="EPSG:4326", **FAST).table()["nn_log_eta"], expected
    )


@pytest.mark.parametrize("kind", ["delimited text", "geopackage", "geopackage with zones"])
def test_the_machines_time_zone_never_matters(clean, kind, tmp_path):
    columns, _, expected = clean
    times = [time.removesuffix("Z") for time in columns["time"]]
    if kind.endswith("zones"):
        times[::2] = [
            f"{np.datetime64(time) + np.timedelta64(330, 'm')}+05:30" for time in times[::2]
        ]
    source = write_csv(tmp_path / "events.csv", {**columns, "time": times})
    if kind == "delimited text":
        uri = f"{source.as_uri()}?type=csv&xField=longitude&yField=latitude&crs=EPSG:4326"
        assert QgsVectorLayer(uri, "", "delimitedtext").fields().field("time").isDateOrTime()
        source = f"delimitedtext://{uri}"
    else:
        source = converted(source, tmp_path / "events.gpkg", "-t_srs", "EPSG:4326")
    profile = Profile(tmp_path / "profile")
    profile.run(
        "decluster", {"TZ": "America/New_York"}, INPUT=source, OUTPUT=tmp_path / "out.gpkg", **FAST
    )
    np.testing.assert_allclose(
        columns_of(open_layer(tmp_path / "out.gpkg"))["nn_log_eta"], expected, atol=1e-9
    )
    # The times that were copied into the output are whole too.
    assert run("import_catalog", INPUT=tmp_path / "out.gpkg").table()["time"] == columns["time"]
