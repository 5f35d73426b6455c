"""The usual names of columns, and how a header is matched to them."""

from __future__ import annotations

import functools
import re
import unicodedata
from typing import NamedTuple

# For each role, its names in order of preference. Names joined by spaces are of equal rank.
_NAMES = {
    "longitude": ("longitude lon long lng", "evlo boylam longitud longitudine lonwgs84 londd"),
    "latitude": ("latitude lat", "evla enlem latitud latitudine latwgs84 latdd"),
    "x": ("x easting east xcoord pointx",),
    "y": ("y northing north ycoord pointy",),
    "depth": ("depth", "dep evdp focaldepth hypocentraldepth centroiddepth cd derinlik "
              "profundidad profondita profondeur tiefe"),
    "elevation": ("elevation elev altitude alt height",),
    "z": ("z",),
    "time": ("time", "origintime eventtime datetime timestamp otime dateandtime eventdatetime",
             "timeutc utctime utc utcdatetime epoch epochtime unixtime hhmmssss hhmmss "
             "yyyymmddhhmmss oluszamani saat hora ora heure zeit uhrzeit"),
    "date": ("date", "origindate eventdate dateutc utcdate yyyymmdd yyymmdd olustarihi tarih fecha "
             "datum"),
    "decimal year": ("decimalyear decyear decyr yeardecimal",),
    "year": ("year yr yyyy yy",),
    "month": ("month mo mon mnth",),
    "day": ("day dy dd da",),
    "day of year": ("dayofyear doy jday julianday",),
    "hour": ("hour hr hh hours ho",),
    "minute": ("minute min mi mn minutes",),
    "second": ("second sec sc ss seconds se",),
    "magnitude": ("magnitude mag", "prefmag preferredmagnitude xm magnitud magnitudo buyukluk",
                  "mw momentmagnitude mww mwc magmw", "ml localmagnitude magml", "ms", "mb", "md",
                  "m"),
    "event type": ("eventtype evtype etype", "type et tip"),
    "identifier": ("eventid", "evid", "publicid", "eqid", "cuspid", "id", "event", "eventname"),
    "strike": ("strike strikerhr rhrstrike", "strike1 np1strike strikea", "str stk str1 stk1"),
    "dip": ("dip dipangle dipdeg", "dip1 np1dip dipa", "dp dp1", "averagedip avedip"),
    "rake": ("rake", "rake1 np1rake rakea", "rak rk rk1 slipangle"),
    "second strike": ("strike2 np2strike strikeb str2 stk2",),
    "second dip": ("dip2 np2dip dipb dp2",),
    "second rake": ("rake2 np2rake rakeb rk2",),
    "dip direction": ("dipdirection dipdir dipazimuth dipaz dipazi ddir dipdirn", "dd"),
    "dip letter": ("dipcard dipcardinal dipquadrant dipquad dipletter dipside quadrant",),
    "azimuth": ("azimuth az azi direction bearing",),
    "plane": ("strikedip dipdirectiondip dipdirdip dipdipdirection dipdipdir dipazimuthdip",
              "orientation attitude plane measurement"),
    "pole trend": ("poletrend poleazimuth",),
    "pole plunge": ("poleplunge",),
    "trend": ("trend", "sliptrend striaetrend linetrend lineationtrend slickenlinetrend"),
    "plunge": ("plunge", "slipplunge striaeplunge lineplunge lineationplunge slickenlineplunge"),
    "pitch": ("pitch",),
    "pitch letter": ("pitchcard pitchcardinal pitchdirection pitchdir pitchquadrant pitchletter "
                     "rakedirection rakedir", "direction"),
    "sense": ("sense slipsense senseofslip shearsense movement",),
    "p trend": ("ptrend pazimuth paz paxistrend paxisazimuth", "s1az"),
    "p plunge": ("pplunge ppl paxisplunge", "s1pl"),
    "b trend": ("btrend bazimuth baxistrend baxisazimuth naxisazimuth", "s2az"),
    "b plunge": ("bplunge bpl baxisplunge naxisplunge", "s2pl"),
    "t trend": ("ttrend tazimuth taz taxistrend taxisazimuth", "s3az"),
    "t plunge": ("tplunge tpl taxisplunge", "s3pl"),
    "mrr": ("mrr",), "mtt": ("mtt",), "mpp": ("mpp mff",),
    "mrt": ("mrt mtr",), "mrp": ("mrp mpr mrf",), "mtp": ("mtp mpt mtf",),
    "mnn": ("mnn", "mxx"), "mee": ("mee", "myy"), "mdd": ("mdd", "mzz"),
    "mne": ("mne", "mxy"), "mnd": ("mnd", "mxz"), "med": ("med", "myz"),
    "covariance ee": ("cxx cee covxx",), "covariance nn": ("cyy cnn covyy",),
    "covariance dd": ("czz cdd covzz",), "covariance ne": ("cxy cne cen covxy",),
    "covariance ed": ("cxz ced covxz",), "covariance nd": ("cyz cnd covyz",),
    "horizontal error": ("horizontalerror", "herr errh erh eh horizontaluncertainty smajax"),
    "east error": ("ex errx",), "north error": ("ey erry",),
    "longitude error": ("longitudeerror",), "latitude error": ("latitudeerror",),
    "depth error": ("deptherror", "verticalerror zerr errz erz ez depthuncertainty"),
}  # fmt: skip

NAMES = {role: tuple(tuple(rank.split()) for rank in ranks) for role, ranks in _NAMES.items()}
_ALL_NAMES = frozenset(name for ranks in NAMES.values() for rank in ranks for name in rank)

_UNITS = {
    **dict.fromkeys(["km", "kms", "kilometres", "kilometers", "kilometre", "kilometer"], "km"),
    **dict.fromkeys(["m", "metres", "meters", "metre", "meter"], "m"),
    **dict.fromkeys(["ft", "feet"], "ft"),
    **dict.fromkeys(["deg", "degs", "degree", "degrees"], "deg"),
    **dict.fromkeys(["rad", "radians"], "rad"),
    **dict.fromkeys(["utc", "gmt", "ut"], "utc"),
}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
# A remark that makes the column something else, as in "Magnitude (type)".
_OTHER_QUANTITY = re.compile(r"err|unc|sigma|std|type|dir|\d$")
# Turkish letters, as they are and as they come out of the Western code page.
_LETTERS = str.maketrans("\u0131\u00fd\u00fe\u00f0", "iisg")


class Header(NamedTuple):
    """A column's name without case, spaces or unit, and its unit ("" if none is given)."""

    key: str
    unit: str


def unit_of(text: str) -> str:
    """Return the unit that a remark names: km, m, ft, deg, rad, utc, or "" for any other."""
    return next((_UNITS[word] for word in re.findall("[a-z]+", text.lower()) if word in _UNITS), "")


@functools.lru_cache(maxsize=4096)
def parse_header(name: str) -> Header:
    """Split a column's name from its unit.

    >>> parse_header(" Depth/km"), parse_header("Dip Direction (deg)")
    (Header(key='depth', unit='km'), Header(key='dipdirection', unit='deg'))
    """
    text = unicodedata.normalize("NFKD", name.casefold().translate(_LETTERS))
    text = text.encode("ascii", "ignore").decode()
    unit, remark = "", _BRACKETS.search(text)
    if remark and remark.start() and (unit_of(remark[1]) or not _OTHER_QUANTITY.search(remark[1])):
        unit, text = unit_of(remark[1]), text[: remark.start()] + text[remark.end() :]
    words = re.findall("[a-z0-9]+", text)
    if len(words) > 1 and words[-1] in _UNITS:
        unit = _UNITS[words.pop()]
    elif len(words) == 1 and (glued := re.fullmatch("(depth|[xyz](?=k))(k?m)", words[0])):
        words, unit = [glued[1]], glued[2]
    return Header("".join(words), unit)


def is_known(name: str) -> bool:
    """Return whether a header is one of the usual names."""
    return parse_header(name).key in _ALL_NAMES
