"""Chunks of lines to batches of readings, by one layout."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.config.fields import format_duration, parse_zone, standard_offset_s
from heliobase.errors import RefusedFileError
from heliobase.formats.batch import Batch, ReadOptions
from heliobase.formats.cells.numbers import decimal_mark
from heliobase.formats.cells.splitting import Cells
from heliobase.formats.clock import steps
from heliobase.formats.clock.stamps import read_stamps
from heliobase.formats.clock.zones import LocalClock
from heliobase.formats.header.head import Head
from heliobase.formats.layout import Layout
from heliobase.formats.lines.text import Chunk
from heliobase.formats.table.fates import Fates
from heliobase.formats.table.notes import holds_no_readings
from heliobase.formats.table.screening import Screen
from heliobase.formats.table.values import read_values
from heliobase.glossary import DAY_S, HOUR_S, TIME_ROLES


class Table(NamedTuple):
    """A chunk, its cells, and what has become of its lines so far."""

    chunk: Chunk
    cells: Cells
    fates: Fates


class Stamps(NamedTuple):
    """The table's lines that have a stamp, and those stamps as `Batch.times` has them."""

    rows: Ints
    times: Ints


class Parser:
    """Holds what one file's chunks have in common. A source's settings win over its format's."""

    def __init__(self, format_name: str, layout: Layout, head: Head, options: ReadOptions) -> None:
        source = options.source
        self.format = format_name
        self.layout = layout
        self.options = options
        self.zone = parse_zone(source.timezone) if source.timezone else layout.zone or options.zone
        self.label = source.label or layout.label or options.label
        self.step_s = source.step_or(layout.step_s or options.step_s)
        self.is_lenient = False
        """Take what is not a number as missing: for looking at columns nobody has chosen yet."""
        self._is_first_chunk = True
        self._clock = LocalClock(self.zone)
        self._screen = Screen(layout, source)
        self._decimal = source.decimal or _decimal_in(head, layout)
        layout.calendar.date_order = source.date_order or layout.calendar.date_order
        if not layout.clock.keys() & set(TIME_ROLES):
            if self.step_s not in (None, DAY_S):
                raise RefusedFileError(
                    'no column holds the time of day; name it in columns, or set step = "1d"'
                )
            self.step_s = DAY_S

    def split(self, chunk: Chunk) -> Table:
        """The chunk's cells, with the lines of the wrong shape already ruled out."""
        fates = Fates(chunk)
        if rewrite := self.layout.rewrite:
            lines = chunk.data.decode().split("\n")[:-1]
            chunk = replace(chunk, data="".join(f"{rewrite(line)}\n" for line in lines).encode())
        cells = Cells(chunk, self.layout.delimiter)
        self._screen.sort(chunk, cells, fates)
        return Table(chunk, cells, fates)

    def stamp(self, table: Table) -> Stamps:
        rows, local, offsets = self._local_stamps(table.cells, table.fates)
        return Stamps(rows, self._utc(rows, local, offsets, table.fates, table.chunk.is_last))

    def _local_stamps(self, cells: Cells, fates: Fates) -> tuple[Ints, Ints, Floats | None]:
        """The lines with a readable stamp, their stamps, and any offsets that those state."""
        rows = fates.rows
        columns = {role: cells.column(at, rows) for role, at in self.layout.clock.items()}
        seconds, offsets = read_stamps(columns, self.layout.calendar)
        is_read = ~np.isnan(seconds)
        ordered = sorted(columns, key=self.layout.clock.__getitem__)
        for at in np.flatnonzero(~is_read):
            text = " ".join(columns[role][at].as_py() for role in ordered)
            fates.reject(rows[at : at + 1], f"{text[:60]!r} is not a valid date and time")
        local = seconds[is_read].astype(np.int64)
        return rows[is_read], local, None if offsets is None else offsets[is_read]

    def read_values(self, table: Table, stamps: Stamps) -> Batch:
        (chunk, cells, fates), (rows, times) = table, stamps
        batch = Batch(
            self.format,
            self.step_s or HOUR_S,
            self.label == "instant" and self.step_s != DAY_S,
            times,
            chunk.numbers[rows],
            values={},
            units={},
        )
        problems = read_values(batch, cells, rows, self.layout, self.options.source, self._decimal)
        if not self.is_lenient:
            fates.reject_each(problems)
        fates.excuse(lambda line: holds_no_readings(line, self.layout))
        is_open = fates.is_open(rows)
        batch = batch.rows(slice(None) if is_open.all() else is_open)
        batch.rejected = fates.rejections()
        batch.header_lines = int(fates.is_header.sum())
        batch.foreign_lines = fates.foreign_lines
        batch.warnings, self.layout.warnings = self.layout.warnings, []
        return batch

    def _utc(
        self, rows: Ints, local: Ints, offsets: Floats | None, fates: Fates, is_last: bool
    ) -> Ints:
        if not len(rows):
            return local
        is_first, self._is_first_chunk = self._is_first_chunk, False
        step_s = self._settle_step(local) if is_first or not self.step_s else self.step_s
        low, high = self.options.source.bounds(self.options.zone)
        if step_s == DAY_S:
            times = (local // DAY_S + 1) * DAY_S
            noons = times - DAY_S // 2 - standard_offset_s(self.options.zone)
            fates.disown(rows[(noons < low) | (noons > high)])
            return times
        times, skipped = self._clock.to_utc(steps.mend_midnights(local, step_s))
        if offsets is not None:
            times = np.where(np.isnan(offsets), times, local - np.nan_to_num(offsets).astype(int))
            skipped &= np.isnan(offsets)
        fates.reject(
            rows[skipped],
            f"{self.zone} skips this time; if the logger keeps standard time, use a fixed offset",
        )
        times += {"start": step_s, "middle": step_s // 2}.get(self.label, 0)
        is_ours = (times >= low) & (times <= high)
        fates.disown(rows[~is_ours])
        if self.options.is_reference:
            return times  # it has a grid of its own, and may leave the nights out
        if is_first and is_last:
            steps.refuse_other_step(times[is_ours], step_s)
        utc_offset_s = standard_offset_s(self.options.zone)
        for is_off, reason in steps.off_step(times[is_ours], step_s, utc_offset_s):
            fates.reject(rows[is_ours][is_off], reason)
        return times

    def _settle_step(self, local: Ints) -> int:
        if self.step_s is None:
            self.step_s = steps.likely_step(local)
        elif self.layout.finds_step and not self.options.source.step and len(local) > 10:
            found = steps.usual_step(local)
            if found and found != self.step_s and HOUR_S % found == 0:
                if not self.options.is_reference:
                    self.layout.warnings.append(
                        f"the step is {format_duration(found)}, not the station's "
                        f"{format_duration(self.step_s)}; the file's own is used"
                    )
                self.step_s = found
        return self.step_s


def _decimal_in(head: Head, layout: Layout) -> str | None:
    """The decimal mark that the head shows. Between bare commas it can only be the point."""
    body = head.lines[layout.body_at :]
    if not any("," in line for line in body) or (layout.delimiter == "," and '"' not in body[-1]):
        return "." if any(re.search(r"\.(\d\d?|\d{4,})\b", line) for line in body) else None
    rows = range(layout.body_at, len(head.lines))
    return decimal_mark(cell for at in rows[:: 1 + len(rows) // 40] for cell in head.row(at))
