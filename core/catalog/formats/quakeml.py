"""QuakeML 1.2: each event's preferred origin, magnitude and focal mechanism."""

from __future__ import annotations

from xml.etree.ElementTree import Element  # nosec B405

from ..table import Table
from .builder import TableBuilder
from .text import TextFile
from .xml_stream import xml_records

# Most of a file's bulk, and no part of a catalogue.
_IGNORED = frozenset(
    ["pick", "arrival", "amplitude", "stationMagnitude", "stationMagnitudeContribution"]
)

# For each part of an event, its columns and the paths to try for them. Lengths are in metres.
_COLUMNS = {
    "event": {"event_type": "type", "description": "description/text"},
    "origin": {
        "latitude": "latitude/value",
        "longitude": "longitude/value",
        "depth_m": "depth/value",
        "horizontal_error_m": "originUncertainty/horizontalUncertainty "
        "originUncertainty/maxHorizontalUncertainty",
        "depth_error_m": "depth/uncertainty",
        "latitude_error_deg": "latitude/uncertainty",
        "longitude_error_deg": "longitude/uncertainty",
        "time_error": "time/uncertainty",
        "depth_type": "depthType",
        "origin_type": "type",
        "evaluation_mode": "evaluationMode",
        "evaluation_status": "evaluationStatus",
        "used_phases": "quality/usedPhaseCount",
        "rms": "quality/standardError",
        "gap": "quality/azimuthalGap",
        "agency": "creationInfo/agencyID creationInfo/author",
    },
    "magnitude": {
        "magnitude": "mag/value",
        "magnitude_type": "type",
        "magnitude_error": "mag/uncertainty",
    },
    "focalMechanism": {
        **{
            f"{angle}{plane}": f"nodalPlanes/nodalPlane{plane}/{angle}/value"
            for plane in "12"
            for angle in ("strike", "dip", "rake")
        },
        "scalar_moment": "momentTensor/scalarMoment/value",
        **{
            f"m{part}": f"momentTensor/tensor/M{part}/value"
            for part in ("rr", "tt", "pp", "rt", "rp", "tp")
        },
    },
}
_PATHS = {
    part: [[path.split("/") for path in paths.split()] for paths in columns.values()]
    for part, columns in _COLUMNS.items()
}
_NOTHING = Element("nothing")


def read_quakeml(file: TextFile) -> Table:
    """Return a row for each event. Columns that stay empty are left out."""
    names = [
        "event_id",
        "origin_id",
        "time",
        *(name for columns in _COLUMNS.values() for name in columns),
    ]
    builder = TableBuilder(file.path.name, names)
    for line, event in xml_records(file, "event", _IGNORED):
        parts = {part: _preferred(event, part) for part in _COLUMNS}
        _put_preferred_plane_first(parts["focalMechanism"])
        row = [
            event.get("publicID", ""),
            parts["origin"].get("publicID", ""),
            _time(parts["origin"]),
        ]
        for part, columns in _PATHS.items():
            row += [_text(parts[part], *paths) for paths in columns]
        builder.add(line, row)
    return builder.table(keep_empty=False)


def _preferred(event: Element, part: str) -> Element:
    """Return the one that the event prefers, else the first."""
    if part == "event":
        return event
    wanted = _text(event, [f"preferred{part[0].upper()}{part[1:]}ID"])
    found = event.findall(part) or [_NOTHING]
    return next((one for one in found if one.get("publicID", "").strip() == wanted), found[0])


def _put_preferred_plane_first(mechanism: Element) -> None:
    for planes in mechanism.findall("nodalPlanes"):
        if planes.get("preferredPlane") == "2":
            for plane in planes:
                plane.tag = {"nodalPlane1": "nodalPlane2", "nodalPlane2": "nodalPlane1"}.get(
                    plane.tag, plane.tag
                )


def _text(element: Element, *paths: list[str]) -> str:
    """Return the text at the first path that has any. A step at a time is far faster than XPath."""
    for path in paths:
        node: Element | None = element
        for step in path:
            if node is None:
                break
            node = node.find(step)
        if node is not None and (text := (node.text or "").strip()):
            return text
    return ""


def _time(origin: Element) -> str:
    if exact := _text(origin, ["time", "value"]):
        return exact
    # A historical event may give its time in parts, as far as they are known.
    year, month, day, hour, minute, second = (
        _text(origin, ["compositeTime", part, "value"]) or "0"
        for part in ("year", "month", "day", "hour", "minute", "second")
    )
    if origin.find("compositeTime") is None:
        return ""
    return f"{year.zfill(4)}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute:0>2}:{second:0>2}"
