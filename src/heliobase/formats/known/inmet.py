"""`inmet`: Brazil's automatic stations. Hourly global energy in kJ/m², UTC, interval end."""

import re
from datetime import UTC

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.header import columns
from heliobase.formats.header.head import Head, plain_name
from heliobase.formats.known import delimited
from heliobase.formats.layout import Layout, Place
from heliobase.glossary import HOUR_S

_HEADER = r"^(?=.*\bdata\b)(?=.*\bhora[\W_]+(utc|medi)).*\bradia\S{2,4}o[^;]{0,20}kj"


def recognise(head: Head) -> bool:
    return head.find(_HEADER, within=20) is not None


def layout(head: Head, options: ReadOptions) -> Layout:
    header_at = head.find(_HEADER, within=20)
    if header_at is None:
        raise RefusedFileError("no header with Data, Hora UTC and RADIACAO GLOBAL, as INMET's have")
    result = delimited.layout(head, options, header_at)
    if not columns.locate(options.source.columns, result.names, None)[1]:
        found = [at for at, name in enumerate(result.names) if plain_name(name).startswith("radia")]
        result.channels = {"ghi": found[0]} if found else {}
        result.units |= dict.fromkeys(found, "kJ/m2")
    result.warnings.clear()
    result.zone, result.label, result.step_s = UTC, "end", HOUR_S
    result.calendar.date_order = "dmy"
    result.place = _place("\n".join(head.lines[:header_at]))
    return result


def _place(preamble: str) -> Place | None:
    def number(key: str) -> float | None:
        match = re.search(rf"^\W*{key}[^\d-]*(-?\d+(?:[.,]\d+)?)", preamble, re.I | re.M)
        return float(match[1].replace(",", ".")) if match else None

    name = re.search(r"^\W*(?:esta\S+o|nome)\W+(\w[\w -]*)", preamble, re.I | re.M)
    latitude, longitude = number("latitude"), number("longitude")
    if latitude is None or longitude is None:
        return None
    return Place(name[1] if name else "", latitude, longitude, number("altitude"))
