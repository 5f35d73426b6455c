"""One small table, as people and programs save it."""

import gzip

import numpy as np
import pytest

from support.reading import open_file, seconds
from tectoscope.core.catalog import read_depths, read_epicentres, read_table, read_times
from tectoscope.core.catalog.formats import builder, text
from tectoscope.core.errors import InputError

HEADER = "time,latitude,longitude,depth,place"
ROWS = [
    "2020-01-31T10:00:00.5,35.25,-117.5,8.125,Mérida",
    "2020-02-01T11:30:00,36.5,-118.75,12.5,Añasco",
    "2020-02-02T12:00:00,37.0,-119.0,0.5,Zürich",
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

VARIANTS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": "\n".join(
        ",".join(f'"{cell}"' for cell in line.split(";")) for line in SEMICOLONS.splitlines()
    ),
    "bars and a comment header": "#" + CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   ").replace("depth", "Depth (km)"),
    "spaces, also in the time": CLEAN.replace(",", "  ").replace("T", " "),
    "titles": "Catalogue of 2020,,,,\nExported,2020-03-01,,,\n\n" + CLEAN,
    "separator hint": "sep=;\n" + SEMICOLONS,
    "comments": "# Time, latitude and so on, as located\n% v2\n"
    + CLEAN.replace("\n2020-02-02", "\n# a gap\n2020-02-02"),
    "units": CLEAN.replace("place\n", "place\nUTC,deg,deg,km,\n"),
    "dashes for units": CLEAN.replace("place\n", "place\n,-,-,-,\n"),
    "metres in the units": CLEAN.replace("place\n", "place\n[UTC],[deg],[deg],[m],\n")
    .replace("8.125", "8125")
    .replace("12.5", "12500")
    .replace(",0.5", ",500"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "names in capitals": CLEAN.replace(HEADER, " Origin Time ,LATITUDE, Longitude,DEPTH_KM,place"),
    "unicode minus": CLEAN.replace(",-", ",\u2212"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "header repeated": "\n".join([HEADER, ROWS[0], "\ufeff" + HEADER, *ROWS[1:]]),
    "totals and a footer": CLEAN + "Total,108.75,-355.25,21.125,\nSource: a test\n",
    "ruled": f"```\n{HEADER}\n-----\n" + "\n".join(ROWS) + "\n```\n",
}


def assert_clean(reader):
    np.testing.assert_array_equal(
        read_times(reader), seconds("2020-01-31T10:00:00.5", "2020-02-01T11:30", "2020-02-02T12")
    )
    places = read_epicentres(reader)
    assert (places.y.tolist(), places.x.tolist()) == ([35.25, 36.5, 37], [-117.5, -118.75, -119])
    assert read_depths(reader).tolist() == [8.125, 12.5, 0.5]
    assert reader.texts("place") == ["Mérida", "Añasco", "Zürich"]
    assert len(reader.table.columns) == 5
    assert reader.usable().all()


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_reads_as_the_clean_file(variant, tmp_path):
    reader, messages = open_file(tmp_path / "file", VARIANTS[variant])
    assert_clean(reader)
    assert not messages.warned


def test_blocks_may_end_anywhere(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 7)
    monkeypatch.setattr(builder, "_BLOCK_ROWS", 2)
    for content in (CLEAN.replace("\n", "\r\n"), VARIANTS["utf-16"]):
        reader, _ = open_file(tmp_path / "file", content)
        assert_clean(reader)
        assert reader.table.row_name(2) == "line 4"


def test_code_pages(tmp_path):
    reader, messages = open_file(tmp_path / "file", CLEAN.encode("cp1252"))
    assert_clean(reader)
    assert "set ENCODING" in messages.warned
    turkish = "Oluş tarihi;Oluş zamanı;Yer\n2020.01.31;10:00:00;Elazığ\n".encode("cp1254")  # noqa: RUF001
    assert read_times(open_file(tmp_path / "file", turkish)[0]) == seconds("2020-01-31T10")
    assert open_file(tmp_path / "file", turkish, encoding="cp1254")[0].texts("Yer") == ["Elazığ"]  # noqa: RUF001


def test_quoted_cells_keep_separators_and_line_ends(tmp_path):
    reader, _ = open_file(tmp_path / "file", CLEAN.replace("Mérida", '"5 km N, ""old""\ntown"'))
    assert reader.texts("place") == ['5 km N, "old"\ntown', "Añasco", "Zürich"]
    assert reader.table.row_name(1) == "line 4"


def test_a_row_with_a_stray_separator_is_kept_but_not_used(tmp_path):
    reader, messages = open_file(tmp_path / "file", CLEAN.replace("36.5", "36,5"))
    assert reader.usable().tolist() == [True, False, True]
    assert "1 with more cells than the header (line 3)" in messages.warned
    assert reader.texts("place")[1] == "12.5,Añasco"


def test_rows_that_are_short_or_commented_out_are_warned_of(tmp_path):
    reader, messages = open_file(
        tmp_path / "file", f"{HEADER}\n{ROWS[0]}\n#{ROWS[1]}\n{ROWS[2][:28]}"
    )
    assert reader.table.length == 2
    assert "begin with a comment mark, and were left out (line 3)" in messages.warned
    assert "fewer cells than the header (line 4)" in messages.warned


@pytest.mark.parametrize("cell", ["#VALUE!", "#N/A", "<b>x</b>"])
def test_a_first_cell_that_looks_like_a_comment_loses_no_row(cell, tmp_path):
    assert (
        open_file(tmp_path / "file", CLEAN.replace("2020-01-31T10:00:00.5", cell))[0].table.length
        == 3
    )


def test_tables_of_one_column_and_of_no_header(tmp_path):
    reader, _ = open_file(tmp_path / "file", "attitude\nN30E 45SE\nN10W 60NE\n")
    assert reader.texts("attitude") == ["N30E 45SE", "N10W 60NE"]
    reader, _ = open_file(tmp_path / "file", "\n".join(ROWS), x_field="field_3", y_field="field_2")
    assert read_epicentres(reader).y.tolist() == [35.25, 36.5, 37]


def test_columns_of_one_name_are_all_kept(tmp_path):
    reader, _ = open_file(tmp_path / "file", "depth,q,Q,depth\n1,a,b,2\n")
    assert list(reader.table.columns) == ["depth", "q", "Q_2", "depth_2"]
    with pytest.raises(InputError, match="Both 'depth' and 'depth_2'"):
        read_depths(reader)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("Mérida", '"Mérida'), "quotation mark on line 2"),
        (
            CLEAN.replace("Mérida", '"Mérida').replace("Zürich", 'Zürich"'),
            "quotation mark on line 2",
        ),
        (CLEAN.replace("Añasco", "A\0"), "Line 3 .* NUL"),
        (gzip.compress(CLEAN.encode())[:-20], "cut-off gzip"),
        ("<!DOCTYPE html><html><body>Too many requests</body></html>", "web page"),
        (CLEAN + "x" * (text.MAX_LINE + 1), "Line 5 .* over 100,000 characters"),
        (gzip.compress(b"0" * 50_000_000), "Line 1 .* over 100,000 characters"),
        ("lat,lon," * 600 + "\n" + "1,2," * 600, "more than 1000 columns"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_broken_files_are_refused(content, message, tmp_path):
    with pytest.raises(InputError, match=message):
        open_file(tmp_path / "file", content)


def test_the_limits_allow_five_million_events_and_are_enforced(tmp_path, monkeypatch):
    assert text.MAX_ROWS >= 5_000_000
    assert text.MAX_BYTES >= 5_000_000 * 2500  # the size of a QuakeML event
    with (tmp_path / "sparse").open("wb") as stream:
        stream.truncate(text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="more than 16 GB"):
        read_table(tmp_path / "sparse")
    monkeypatch.setattr(builder, "MAX_ROWS", 2)
    monkeypatch.setattr(text, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="more than 2 rows"):
        open_file(tmp_path / "file", CLEAN)
    monkeypatch.setattr(text, "MAX_BYTES", 5000)
    with pytest.raises(InputError, match="Split it"):
        open_file(tmp_path / "file", gzip.compress(CLEAN.encode() * 100))
