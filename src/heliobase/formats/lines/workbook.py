"""An Excel sheet as tab-separated text, a line per row, so that it is read like any table."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from typing import IO

import openpyxl

from heliobase.config.fields import suggestion
from heliobase.errors import RefusedFileError
from heliobase.formats import limits

_ROWS_PER_BLOCK = 20_000
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


def data_sheets(raw: IO[bytes], wanted: str | None) -> list[str | None]:
    """The sheet asked for; else those with rows of numbers, or None if there is just one."""
    with _opened(raw) as book:
        if wanted is None:
            names = _sheets_with_data(book)
            return [*names] if len(names) > 1 else [None]
        if wanted not in book.sheetnames:
            raise RefusedFileError(f"no sheet {wanted!r}; {suggestion(wanted, book.sheetnames)}")
        return [wanted]


def sheet_as_text(raw: IO[bytes], name: str | None) -> Iterator[bytes]:
    with _opened(raw) as book:
        rows = _rows(book, name or [*_sheets_with_data(book), book.sheetnames[0]][0])
        width = 0
        while block := list(islice(rows, _ROWS_PER_BLOCK)):
            # A sheet does not store the empty cells that end a row.
            width = max(width, *map(len, block))
            lines = (
                "\t".join(map(_cell_text, row + (None,) * (width - len(row)))) for row in block
            )
            yield ("\n".join(lines) + "\n").encode(errors="replace")


@contextmanager
def _opened(raw: IO[bytes]) -> Iterator[openpyxl.Workbook]:
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(raw, read_only=True, data_only=True)
        yield book
    except RefusedFileError:
        raise
    except Exception as error:  # openpyxl has no base class for what damaged XML raises
        raise RefusedFileError(f"the workbook is damaged: {error}") from None


def _rows(book: openpyxl.Workbook, name: str) -> Iterator[tuple[object, ...]]:
    sheet = book[name]
    sheet.reset_dimensions()  # some writers record a wrong size
    for row in sheet.iter_rows(values_only=True):
        filled = max((at + 1 for at, cell in enumerate(row) if cell is not None), default=0)
        if filled > limits.MAX_COLUMNS:
            raise RefusedFileError(f"more than the limit of {limits.MAX_COLUMNS} columns")
        yield tuple(row[:filled])


def _sheets_with_data(book: openpyxl.Workbook) -> list[str]:
    def holds_data(row: tuple[object, ...]) -> bool:
        return sum(_cell_text(cell).lstrip("-")[:1].isdigit() for cell in row) >= 2

    return [
        sheet.title
        for sheet in book.worksheets
        if any(map(holds_data, islice(_rows(book, sheet.title), limits.HEAD_LINES)))
    ]


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime) and cell.date() <= (_EXCEL_DAY_ZERO + timedelta(days=1)).date():
        cell = cell - _EXCEL_DAY_ZERO  # a time of day such as 24:00
    if isinstance(cell, time):
        cell = datetime.combine(_EXCEL_DAY_ZERO, cell) - _EXCEL_DAY_ZERO
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(cell, datetime):
        # Excel keeps fractions of a day, so 12:05 can come back as 12:04:59.999.
        moment = (cell + timedelta(seconds=0.5)).replace(microsecond=0)
        return moment.isoformat(" ").removesuffix(" 00:00:00")
    return "" if cell is None else " ".join(str(cell).replace('"', "'").split())
