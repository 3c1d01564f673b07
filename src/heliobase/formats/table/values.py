"""The readings on a chunk's lines: numbers, units, sentinels and the network's flags."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from heliobase.arrays import Floats, Ints
from heliobase.config.source import Source
from heliobase.errors import RefusedFileError
from heliobase.formats.batch import Batch
from heliobase.formats.cells import numbers
from heliobase.formats.cells.splitting import Cells, Strings, matching
from heliobase.formats.layout import Layout
from heliobase.formats.lines.text import NO_STORED_VALUE, Chunk
from heliobase.formats.table.fates import Fates
from heliobase.glossary import CHANNELS, COMPONENTS, DAY_S
from heliobase.units import UNITS, per_interval

_LARGEST = 1e15
"""Beyond this a number is corruption, and would overflow what is computed from it."""
HOLDS_FORMULAS = (
    "holds formulas with no stored value; open the workbook in a spreadsheet program and save it"
)


class BadCell(NamedTuple):
    at: int
    """Among the batch's rows."""
    channel: str
    reason: str


def read_values(
    batch: Batch, cells: Cells, rows: Ints, layout: Layout, source: Source, decimal: str | None
) -> list[BadCell]:
    """Fill in the batch's channels, with NaN for the cells that are returned."""
    words = numbers.MISSING_WORDS | {str(word).lower() for word in source.missing}
    bad_cells: list[BadCell] = []
    for key, at in layout.channels.items():
        unit = _unit(key, at, layout, source, batch.step_s)
        column = cells.column(at, rows)
        if key == "sunshine" and matching(column, r"^\d+[:h]\d\d$").any():
            values, wrong = _hours_and_minutes(column, decimal, words)
        else:
            values, wrong = numbers.read_numbers(column, decimal, words)
        _blank_out(values, _sentinels(unit, layout, source))
        wrong |= dict.fromkeys(np.flatnonzero(np.abs(values) > _LARGEST).tolist(), "is too large")
        if key == "sunshine":
            hours = values * UNITS[unit].scale
            outside = np.flatnonzero((hours < 0) | (hours > 24)).tolist()
            wrong |= dict.fromkeys(outside, "is not between 0 and 24 hours; see units and missing")
        cell = key if layout.has_day_rows else f"{key} (column {at + 1})"
        bad_cells += [BadCell(it, key, f"{cell} {why}") for it, why in wrong.items()]
        values[list(wrong)] = np.nan
        batch.values[key], batch.units[key] = values, unit
        if (flag_at := layout.flag_columns.get(at)) is not None:
            codes = numbers.read_numbers(cells.column(flag_at, rows), ".")[0]
            flags = np.clip(np.nan_to_num(codes, nan=-1), -1, 32767).astype(np.int16)
            values[np.isin(flags, list(layout.missing_flags))] = np.nan
            batch.network_flags[key] = flags
            batch.network_doubts[key] = np.isin(flags, list(layout.doubted_flags))
    return bad_cells


def reject_bad_cells(bad_cells: list[BadCell], batch: Batch, rows: Ints, fates: Fates) -> None:
    """A line goes whole if it has no other reading, or if its width is in doubt as well."""
    if not bad_cells:
        return
    is_lost = np.isnan(list(batch.values.values())).all(axis=0) | fates.is_odd[rows]
    for at, channel, reason in bad_cells:
        if is_lost[at]:
            fates.reject(rows[at : at + 1], reason)
        else:
            fates.reject_cell(int(rows[at]), channel, reason)


def refuse_formulas(chunk: Chunk, cells: Cells, rows: Ints, layout: Layout) -> None:
    if b"#" not in chunk.data or NO_STORED_VALUE.encode() not in chunk.data:
        return
    for at in (
        *layout.clock.values(),
        *(it for key, it in layout.channels.items() if key in CHANNELS),
    ):
        if (found := rows[matching(cells.column(at, rows), NO_STORED_VALUE)]).size:
            raise RefusedFileError(
                f"column {at + 1} {HOLDS_FORMULAS}", int(chunk.numbers[found[0]])
            )


def _unit(key: str, at: int, layout: Layout, source: Source, step_s: int) -> str:
    unit = source.units.get(key) or layout.units.get(at)
    if key not in source.units and key in CHANNELS and at in layout.unknown_units:
        usual = "h" if key == "sunshine" else "MJ/m2" if step_s == DAY_S else "W/m2"
        raise RefusedFileError(
            f"the header gives {key} in {layout.unknown_units[at]}, which cannot be converted; "
            f'if that is wrong, set the true unit, as in units = {{ {key} = "{usual}" }}'
        )
    if key in COMPONENTS and step_s == DAY_S and (unit is None or UNITS[unit].kind == "voltage"):
        raise RefusedFileError(
            f'the unit of daily {key} is unknown; set units, as in units = "MJ/m2"'
        )
    unit = per_interval(unit or ("h" if key == "sunshine" else "W/m2"), step_s)
    if key in CHANNELS and (UNITS[unit].kind == "time") != (key == "sunshine"):
        raise RefusedFileError(f"{key} cannot be in {unit}; check columns and units")
    return unit


def _sentinels(unit: str, layout: Layout, source: Source) -> list[float]:
    configured = [str(value).replace(",", ".") for value in source.missing]
    return [
        *numbers.NEGATIVE_SENTINELS,
        *(numbers.POSITIVE_SENTINELS if UNITS[unit].kind != "energy" else ()),
        *layout.sentinels,
        *(float(text) for text in configured if text.replace(".", "", 1).lstrip("-").isdecimal()),
    ]


def _blank_out(values: Floats, sentinels: list[float]) -> None:
    """Only the few values that lie as far from zero as a sentinel need to be compared."""
    low = max((it for it in sentinels if it <= 0), default=-np.inf)
    high = min((it for it in sentinels if it > 0), default=np.inf)
    far = np.flatnonzero((values <= low) | (values >= high))
    values[far[np.isin(values[far], sentinels)]] = np.nan


def _hours_and_minutes(
    column: Strings, decimal: str | None, words: frozenset[str]
) -> tuple[Floats, dict[int, str]]:
    """Sunshine written as 7:30."""
    pattern = r"^(\d+)[:h]([0-5]\d)$"
    hours = pc.replace_substring_regex(column, pattern, r"\1")
    values, wrong = numbers.read_numbers(hours, decimal, words)
    minutes = numbers.read_numbers(pc.replace_substring_regex(column, pattern, r"\2"), decimal)[0]
    return np.where(matching(column, pattern), values + minutes / 60, values), wrong
