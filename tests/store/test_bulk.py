from datetime import UTC, date, datetime

import numpy as np

from heliobase.store import bulk
from heliobase.store.database import Database


def test_encoded_columns_arrive_as_the_values_they_were(lab, monkeypatch):
    monkeypatch.setattr(bulk, "_ROWS_AT_A_TIME", 2)
    columns = {
        "a": bulk.floats([1.5, np.nan, -0.011]),
        "b": bulk.integers([1, 2, 3], np.array([True, False, False])),
        "c": bulk.texts(["São", None, "a longer text"]),
        "d": bulk.stamps([0, 1120305900, -86400]),
        "e": bulk.dates(12966),
        "f": bulk.booleans([True, False, True]),
        "g": bulk.floats([np.nan] * 3),
    }
    with lab.connect() as connection:
        connection.execute(
            "CREATE TABLE t (a float8, b int, c text, d timestamptz, e date, f bool, g float8)"
        )
        Database(connection).copy_encoded("t", *bulk.encode(3, columns))
    day = date(2005, 7, 2)
    assert lab.rows("TABLE t") == [
        (1.5, None, "São", datetime(1970, 1, 1, tzinfo=UTC), day, True, None),
        (None, 2, None, datetime(2005, 7, 2, 12, 5, tzinfo=UTC), day, False, None),
        (-0.011, 3, "a longer text", datetime(1969, 12, 31, tzinfo=UTC), day, True, None),
    ]
