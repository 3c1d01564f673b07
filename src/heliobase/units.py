"""The units a file's numbers can be in."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from heliobase.glossary import DAY_S, HOUR_S, MINUTE_S


class Unit(NamedTuple):
    kind: Literal["power", "energy", "voltage", "time"]
    scale: float
    """To W/m², to J/m² per interval, to µV or to hours, by kind."""


SIMPLE_UNITS = {
    "W/m2": Unit("power", 1.0),
    "0.1W/m2": Unit("power", 0.1),
    "kW/m2": Unit("power", 1e3),
    "mW/cm2": Unit("power", 10.0),
    "W/cm2": Unit("power", 1e4),
    "J/m2": Unit("energy", 1.0),
    "kJ/m2": Unit("energy", 1e3),
    "0.1MJ/m2": Unit("energy", 1e5),
    "MJ/m2": Unit("energy", 1e6),
    "J/cm2": Unit("energy", 1e4),
    # The International Table calorie, 4.1868 J. A langley is 1 cal/cm².
    "cal/cm2": Unit("energy", 41868.0),
    "mcal/cm2": Unit("energy", 41.868),
    "kcal/m2": Unit("energy", 4186.8),
    "Btu/ft2": Unit("energy", 11356.53),
    "Wh/m2": Unit("energy", 3600.0),
    "mWh/cm2": Unit("energy", 36000.0),
    "kWh/m2": Unit("energy", 3.6e6),
    "uV": Unit("voltage", 1.0),
    "10uV": Unit("voltage", 10.0),
    "mV": Unit("voltage", 1e3),
    "V": Unit("voltage", 1e6),
    "h": Unit("time", 1.0),
    "0.1h": Unit("time", 0.1),
    "min": Unit("time", 1 / MINUTE_S),
    "s": Unit("time", 1 / HOUR_S),
}
_PERIODS_S = {"s": 1, "min": MINUTE_S, "h": HOUR_S, "day": DAY_S}
UNITS = SIMPLE_UNITS | {
    f"{name}/{period}": Unit("power", unit.scale / seconds)
    for name, unit in SIMPLE_UNITS.items()
    for period, seconds in _PERIODS_S.items()
    if unit.kind == "energy"
}
"""Also each energy per second, minute, hour or day, which is a mean power."""

_WORDS = (
    (r"(?:sq(?:uare)?\W*|\bq)(cm|m|ft)(?:et(?:er|re)s?)?\b|\b(m)q\b", r"\1\g<2>2"),
    (r"(?:sq(?:uare)?\W*)f(?:oo|ee)t", "ft2"),
    (r"met(?:er|re)s?", "m"),
    (r"(?<=[a-z])\+1(?!\d)", " "),
    (r"m\W*squared", "m2"),
    (r"\b(?:per|por|pro|par)\b", "/"),
    (r"\bkilo", "k"),
    (r"\bmega|\bmilli", "m"),
    (r"\bmicro|\N{GREEK SMALL LETTER MU}", "u"),
    (r"watts?", "w"),
    (r"joules?|ws(?=/)", "j"),
    (r"volts?", "v"),
    (r"calories?|\bg\W?cal\b", "cal"),
    (r"langleys?|\blys?\b", "cal/cm2"),
    (r"h(?:ours?|oras?|eures?|rs?)\b|stunden", "h"),
    (r"minut[eo][sn]?|mins\b", "min"),
    (r"sec(?:onds?|s)?\b", "s"),
    (r"(?:(?<=2)|\b)(?:days?|d[ií]a|jour|tag|d)(?![a-z])", "day"),
    (r"^(?:tenths?|d[eé]cimos?)(?: of)?(?: an?| de)? ", "0.1 "),
    (r"(?<=[a-z])\W*[-−]1\)?$|/(?:interval|step|period)$", ""),
)
"""How people write the parts of a unit, and the symbol for each."""
_FACTOR = re.compile(r"^(0[.,]0*1|10+(?!\^)|1/10+)(?![\d.,])|(?:^|[x*×] ?)10\^([-−]?\d)")


def _bare(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())


_SPELLINGS = {
    # The square is often lost to an encoding, and the whole area left as understood.
    _bare(name.replace("/m2", area)): name
    for area in ("", "/m", "/m2")
    for name in UNITS
    if name[0].isalpha() and (area or (name.startswith(("k", "M", "W")) and name.endswith("2")))
} | {
    # The time may come before the area, as in Btu/h·ft².
    _bare(re.sub(r"(/.*)(/.*)", r"\2\1", name)): name
    for name in UNITS
    if name[0].isalpha()
}


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    """The key in `UNITS` for a unit however it is typed: "W m-2", "ly/min", "0.01 MJ/m²"."""
    plain = unicodedata.normalize("NFKC", text).lower().strip(" ()[]")
    if re.fullmatch(r"(s|min|h)\W*[-−]1", plain):  # the end of some other unit
        return None
    for pattern, symbol in _WORDS:
        plain = re.sub(pattern, symbol, plain)
    factor = _FACTOR.search(plain)
    bare = _bare(_FACTOR.sub("", plain, count=1))
    name = _SPELLINGS.get({"hday": "h", "minday": "min", "wm2day": "wm2"}.get(bare, bare))
    return _multiple(name, factor) if name and factor else name


def _multiple(name: str, factor: re.Match[str]) -> str | None:
    if factor[2]:
        times = 10.0 ** int(factor[2].replace("−", "-"))
    else:
        numerator, _, denominator = factor[1].replace(",", ".").partition("/")
        times = float(numerator) / float(denominator or 1)
    kind, scale = UNITS[name]
    same = (
        other
        for other, unit in UNITS.items()
        if unit.kind == kind
        and math.isclose(unit.scale, scale * times)
        and other.split("/")[2:] == name.split("/")[2:]
    )
    return next(same, None)


def per_interval(name: str, step_s: int) -> str:
    """An energy per day in daily records, or per hour in hourly ones, is just that energy."""
    energy, _, period = name.rpartition("/")
    return energy if energy and _PERIODS_S.get(period) == step_s else name
