"""The units a file's numbers can be in."""

import re
import unicodedata
from typing import Literal, NamedTuple


class Unit(NamedTuple):
    kind: Literal["power", "energy", "voltage", "time"]
    scale: float
    """To W/m², to J/m² per interval, to µV or to hours, by kind."""


UNITS = {
    "W/m2": Unit("power", 1.0),
    "kW/m2": Unit("power", 1e3),
    "J/m2": Unit("energy", 1.0),
    "kJ/m2": Unit("energy", 1e3),
    "MJ/m2": Unit("energy", 1e6),
    "J/cm2": Unit("energy", 1e4),
    "cal/cm2": Unit("energy", 41868.0),
    "Wh/m2": Unit("energy", 3600.0),
    "kWh/m2": Unit("energy", 3.6e6),
    "uV": Unit("voltage", 1.0),
    "mV": Unit("voltage", 1e3),
    "V": Unit("voltage", 1e6),
    "h": Unit("time", 1.0),
    "0.1h": Unit("time", 0.1),
    "min": Unit("time", 1 / 60),
}

_SPELLINGS = {re.sub("[/.]", "", name.lower()): name for name in UNITS} | {
    "wattsm2": "W/m2",
    "wattm2": "W/m2",
    "wmeter2": "W/m2",
    "wattsmeter2": "W/m2",
    "ly": "cal/cm2",
    "langley": "cal/cm2",
    "langleys": "cal/cm2",
    "millivolts": "mV",
    "volts": "V",
    "hours": "h",
    "horas": "h",
    "hr": "h",
    "hrs": "h",
    "minutes": "min",
}


def unit_named(text: str) -> str | None:
    """The key in `UNITS` for a unit however it is typed: "W m-2", "W/m**2", "MJ/m²/day"."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("\N{GREEK SMALL LETTER MU}", "u")
    plain = re.sub(r"[^a-z0-9]", "", plain)
    return _SPELLINGS.get(re.sub(r"(?<=2)(day|dia|d)1?$", "", plain))
