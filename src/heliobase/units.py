"""The units a file's numbers can be in."""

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
    "min": Unit("time", 1 / 60),
}
