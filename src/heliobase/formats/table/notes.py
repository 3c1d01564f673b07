"""Lines among the readings that hold none: comments, rules, and a header that comes again."""

import re

from heliobase.formats.cells.numbers import is_number
from heliobase.formats.cells.splitting import split_line
from heliobase.formats.header.head import kind_of, plain_name
from heliobase.formats.layout import Layout
from heliobase.units import unit_named

PROCESSING = frozenset({"ts", "rn", "avg", "smp", "tot", "std", "wvc", "units", "unit"})


def is_legend(cells: list[str]) -> bool:
    """A row under the header that gives units or processing, rules it off, or is empty."""
    filled = [cell for cell in cells if re.search(r"\w", cell)]
    if any(kind_of(cell) in ("number", "date", "stamp", "time") for cell in filled[:2]):
        return False
    return not filled or any(unit_named(cell) or plain_name(cell) in PROCESSING for cell in filled)


def holds_no_readings(line: str, layout: Layout) -> bool:
    cells = split_line(line, layout.delimiter)
    plain = plain_name(line)
    is_note = line.lstrip().startswith("#") or plain.startswith("toa5")
    is_blank = not line.strip(' \t\f\xa0,;|"-=_')
    has_stamp = any("".join(cells[at : at + 1]) for at in layout.clock.values())
    is_units = is_legend(cells) or not (
        has_stamp or any(map(is_number, cells)) or len(cells) < layout.width
    )
    return is_note or is_blank or bool(plain and (plain in layout.preamble or is_units))
