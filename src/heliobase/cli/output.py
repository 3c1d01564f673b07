"""Printing a table to standard output, for people or for programs."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from heliobase.cli.options import Format

Row = Sequence[Any]


def print_table(columns: Sequence[str], rows: Iterable[Row], style: Format) -> None:
    """Print rows of plain Python values. CSV and JSON are streamed, at full precision."""
    {Format.TABLE: _print_aligned, Format.CSV: _print_csv, Format.JSON: _print_json}[style](
        columns, rows
    )


def _plain(value: Any) -> Any:
    """The value as JSON can hold it."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return int(value) if value.is_finite() and value == int(value) else _plain(float(value))
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | float | dict | None) else str(value)


def _print_json(columns: Sequence[str], rows: Iterable[Row]) -> None:
    sys.stdout.write("[")
    for number, row in enumerate(rows):
        record = json.dumps(dict(zip(columns, _plain(row), strict=True)), ensure_ascii=False)
        sys.stdout.write(f"{',' if number else ''}\n{record}")
    sys.stdout.write("\n]\n")


def _print_csv(columns: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        writer.writerow(
            json.dumps(value, ensure_ascii=False)
            if isinstance(value, bool | list | dict)
            else value
            for value in _plain(row)
        )


def _readable(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    value = _plain(value)
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
    if isinstance(value, list):
        return ", ".join(map(_readable, value))
    text = "" if value is None else str(value)
    # Text from users' files must not move the cursor or recolour the terminal.
    return "".join(character if character.isprintable() else " " for character in text)


def _print_aligned(columns: Sequence[str], rows: Iterable[Row]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index, name in enumerate(columns):
        is_number = any(isinstance(row[index], int | float | Decimal) for row in rows)
        table.add_column(Text(name), justify="right" if is_number else "left", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(_readable(value)) for value in row))
    # Wider than any table, so that no number is ever cut short to fit.
    Console(width=100_000).print(table)
