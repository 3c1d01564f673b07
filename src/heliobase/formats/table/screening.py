"""Sorting a chunk's lines by their shape, before any stamp or reading is parsed."""

import numpy as np

from heliobase.arrays import Ints, Mask, runs_of
from heliobase.config.source import Source
from heliobase.formats.cells.numbers import read_numbers
from heliobase.formats.cells.splitting import Cells, lengths
from heliobase.formats.layout import FOREIGN_LINE, Layout
from heliobase.formats.lines.text import CUT_MARK, Chunk
from heliobase.formats.table.fates import Fates

_STEADY_LINES = 5
"""This many lines in a row of a new width are a new logger program rather than damage."""


class Screen:
    """Leaves open only the lines that are ours and have the right number of cells."""

    def __init__(self, layout: Layout, source: Source) -> None:
        self._layout = layout
        self._only_width = source.width
        self._widths = {layout.width}

    def sort(self, chunk: Chunk, cells: Cells, fates: Fates) -> None:
        last_bytes = np.frombuffer(chunk.data, np.uint8)[chunk.ends - 1]
        fates.pass_over(np.flatnonzero(last_bytes == ord("\n")))
        fates.disown(np.flatnonzero(last_bytes == ord(FOREIGN_LINE)))
        fates.reject(np.flatnonzero(last_bytes == ord(CUT_MARK)), "cut short by NUL bytes")
        if self._layout.array_id is not None:
            self._sort_arrays(cells, fates)
        rows = fates.rows
        widths = cells.widths[rows]
        if self._layout.names:
            widths = cells.filled_widths(rows, self._layout.width)
        elif self._only_width is not None:
            self._widths = {self._only_width}
            fates.disown(rows[_is_steady(widths) & (widths != self._only_width)])
        else:
            self._admit_new_widths(chunk.numbers[rows], widths)
            # A trailing separator on some lines only is no change of width.
            odd = np.flatnonzero(~np.isin(widths, list(self._widths)))
            widths[odd] = cells.filled_widths(rows[odd], self._layout.width)
        expected = self._only_width or self._layout.width
        fates.reject(
            rows[~np.isin(widths, list(self._widths))],
            lambda row: f"{cells.widths[row]} columns where {expected} are expected",
        )
        needed = self._columns_needed()
        fates.reject(
            rows[widths < needed],
            lambda row: f"{cells.widths[row]} columns, but column {needed} is to be read",
        )

    def _sort_arrays(self, cells: Cells, fates: Fates) -> None:
        rows = fates.rows
        first_cells = cells.column(0, rows)
        ids = read_numbers(first_cells, ".")[0]
        is_id = (ids >= 0) & (ids == np.floor(ids)) & (lengths(first_cells) <= 6)
        is_record = is_id & (cells.widths[rows] > 1)
        fates.disown(rows[is_record & (ids != self._layout.array_id)])
        fates.reject(rows[~is_record], "does not start with an array id")

    def _admit_new_widths(self, numbers: Ints, widths: Ints) -> None:
        if (widths == self._layout.width).all():
            return
        steady = np.flatnonzero(_is_steady(widths))
        for width, at in zip(*np.unique(widths[steady], return_index=True), strict=True):
            if width not in self._widths:
                self._widths.add(int(width))
                self._layout.warnings.append(
                    f"line {numbers[steady[at]]}: lines change from {self._layout.width} to "
                    f"{width} columns; if the columns moved, give each layout a source with `width`"
                )

    def _columns_needed(self) -> int:
        layout = self._layout
        readings = (max(at, layout.flag_columns.get(at, 0)) for at in layout.channels.values())
        return max(0, *readings, *layout.clock.values()) + 1


def _is_steady(widths: Ints) -> Mask:
    steady = np.zeros(len(widths), bool)
    for start, stop in zip(*runs_of(widths[1:] == widths[:-1]), strict=True):
        steady[start : stop + 1] = stop + 1 - start >= _STEADY_LINES
    return steady
