"""Writing a selection to CSV, Parquet or Excel, a batch at a time."""

import csv
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from heliobase.config.fields import format_offset
from heliobase.errors import HeliobaseError, UsageError
from heliobase.files import written_atomically
from heliobase.jobs.results.selection import STAMP_TYPE, Selection

_EXCEL_ROWS = 1_048_576
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Dialect:
    delimiter: str = ","
    decimal: str = "."


def export(selection: Selection, target: Path, dialect: Dialect, in_utc: bool) -> int:
    """The number of rows written."""
    writers: dict[str, Callable[[Path], int]] = {
        ".csv": lambda draft: _write_csv(selection, draft, dialect),
        ".parquet": lambda draft: _write_parquet(selection, draft, in_utc),
        ".xlsx": lambda draft: _write_excel(selection, draft),
    }
    if target.suffix.lower() not in writers:
        raise UsageError(f"{target}: the extension must be one of {', '.join(writers)}")
    if (
        len(dialect.delimiter) != 1
        or dialect.decimal not in (".", ",")
        or dialect.delimiter == dialect.decimal
    ):
        raise UsageError(
            'the delimiter is one character, and differs from the decimal mark, "." or ","'
        )
    with written_atomically(target) as draft:
        return writers[target.suffix.lower()](draft)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return (
            " ".join(map(_text, value))
            if all(" " not in _text(item) for item in value)
            else json.dumps(value, ensure_ascii=False)
        )
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | dict) else str(value)


def _write_csv(selection: Selection, draft: Path, dialect: Dialect) -> int:
    def cell(value: Any) -> str:
        if value is None:
            return ""
        if isinstance(value, float):
            return repr(value).replace(".", dialect.decimal)
        text = _text(value)
        # A spreadsheet would run text from a user's file that starts like a formula.
        return (
            f"'{text}"
            if isinstance(value, str | list) and text.startswith(_FORMULA_STARTS)
            else text
        )

    count = 0
    with draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=dialect.delimiter, lineterminator="\n")
        writer.writerow(column.name for column in selection.columns)
        for batch in selection.batches():
            writer.writerows(map(cell, row) for row in batch)
            count += len(batch)
    return count


def _write_parquet(selection: Selection, draft: Path, in_utc: bool) -> int:
    """A column has one zone, so stations in different zones are written in UTC."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    zones = set(selection.zones.values())
    zone = (
        "UTC"
        if in_utc or len(zones) != 1
        else getattr(only := zones.pop(), "key", None) or format_offset(only)
    )
    stamp = pa.timestamp("us", zone)
    types = {
        **{STAMP_TYPE: stamp, f"{STAMP_TYPE}[]": pa.list_(stamp), "date": pa.date32()},
        **{"double precision": pa.float64(), "double precision[]": pa.list_(pa.float64())},
        **dict.fromkeys(("smallint", "integer", "bigint"), pa.int64()),
        **{"boolean": pa.bool_(), "text": pa.string(), "text[]": pa.list_(pa.string())},
    }
    schema = pa.schema([(name, types.get(kind, pa.string())) for name, kind in selection.columns])
    count = 0
    with pq.ParquetWriter(draft, schema) as writer:
        for batch in selection.batches():
            columns = [
                values
                if column.type in types
                else [None if value is None else _text(value) for value in values]
                for column, values in zip(selection.columns, zip(*batch, strict=True), strict=True)
            ]
            writer.write_batch(pa.record_batch(columns, schema))
            count += len(batch)
    return count


def _write_excel(selection: Selection, draft: Path) -> int:
    """Excel's times have no zone, so a last column gives each row's offset from UTC."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    sheet = book.create_sheet("heliobase")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.replace(tzinfo=None)
        if not isinstance(value, str | list | dict):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", _text(value)))
        text.data_type = "s"  # never a formula, whatever it starts with
        return text

    stamps = [at for at, column in enumerate(selection.columns) if column.type == STAMP_TYPE][:1]
    sheet.append([column.name for column in selection.columns] + ["utc_offset_h"] * len(stamps))
    count = 0
    for count, row in enumerate(selection.rows(), start=1):
        if count >= _EXCEL_ROWS:
            sheet.close()
            raise HeliobaseError(
                f"more than the {_EXCEL_ROWS:,} rows that Excel holds; "
                "select a shorter period, or write CSV or Parquet"
            )
        offsets = [row[at] and row[at].utcoffset().total_seconds() / 3600 for at in stamps]
        sheet.append([*map(cell, row), *offsets])
    book.save(draft)
    return count
