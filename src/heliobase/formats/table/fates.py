"""What becomes of each line of a chunk, so that none is dropped without being counted."""

from collections.abc import Callable, Mapping

import numpy as np

from heliobase.arrays import Ints, Mask
from heliobase.formats.batch import Rejection
from heliobase.formats.lines.text import CUT_MARK, Chunk

_SHOWN_CHARACTERS = 500


class Fates:
    """Lines start as candidates for readings, and leave as header, foreign or rejected."""

    def __init__(self, chunk: Chunk) -> None:
        self._chunk = chunk
        self._is_open = np.ones(len(chunk.numbers), bool)
        self.reasons: dict[int, str] = {}
        self.is_header = np.zeros(len(chunk.numbers), bool)
        self.foreign_lines = 0

    @property
    def rows(self) -> Ints:
        """The indices of the lines that are still candidates."""
        return np.flatnonzero(self._is_open)

    def is_open(self, rows: Ints) -> Mask:
        return self._is_open[rows]

    def pass_over(self, rows: Ints) -> None:
        self.is_header[self._close(rows)] = True

    def excuse(self, holds_no_readings: Callable[[str], bool]) -> None:
        """Take back the rejection of the lines that turn out to hold no readings at all."""
        for row in [row for row in self.reasons if holds_no_readings(self._chunk.line(row))]:
            del self.reasons[row]
            self.is_header[row] = True

    def disown(self, rows: Ints) -> None:
        self.foreign_lines += len(self._close(rows))

    def reject(self, rows: Ints, reason: str | Callable[[int], str]) -> None:
        """A line keeps the first reason it is given."""
        for row in self._close(rows).tolist():
            self.reasons[row] = reason if isinstance(reason, str) else reason(row)

    def reject_each(self, reasons: Mapping[int, str]) -> None:
        self.reject(np.fromiter(reasons, np.int64), reasons.__getitem__)

    def rejections(self) -> list[Rejection]:
        return [
            Rejection(
                int(self._chunk.numbers[row]),
                reason,
                self._chunk.line(row).removesuffix(CUT_MARK)[:_SHOWN_CHARACTERS],
            )
            for row, reason in sorted(self.reasons.items())
        ]

    def _close(self, rows: Ints) -> Ints:
        rows = rows[self._is_open[rows]]
        self._is_open[rows] = False
        return rows
