import csv
import io
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heliobase.jobs.results.csv_lines import Dialect

STAMPS = st.integers(-(2**32), 2**33).map(lambda seconds: datetime.fromtimestamp(seconds, UTC))
FLOATS = st.floats(allow_nan=False) | st.integers(-(10**17), 10**17).map(float) | st.none()


@pytest.mark.parametrize("dialect", [Dialect(), Dialect(";", ","), Dialect(":")], ids=repr)
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(STAMPS, FLOATS, st.text('a ,;:"\n')), min_size=1))
def test_cells_are_spelled_as_python_spells_them(dialect, rows):
    zone = ZoneInfo("America/Sao_Paulo")
    types = {"time": pa.timestamp("us", "UTC"), "value": pa.float64(), "text": pa.string()}
    table = pa.table(list(zip(*rows, strict=True)), schema=pa.schema(types))
    expected = io.StringIO()
    csv.writer(expected, delimiter=dialect.delimiter, lineterminator="\n").writerows(
        (
            time.astimezone(zone).isoformat(),
            "" if value is None else repr(value).replace(".", dialect.decimal),
            text,
        )
        for time, value, text in rows
    )
    assert dialect.lines(table, zone).decode() == expected.getvalue()
