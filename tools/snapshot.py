"""The public state of a database, for comparing one with another."""

from psycopg import sql

from heliobase.store.database import Connection

RESULTS = (
    *("measurements", "irradiance", "gaps", "faults"),
    *("energy_hourly", "energy_daily", "energy_monthly", "energy_yearly", "solar_days"),
)
_DIGEST = (
    "SELECT count(*), sum(hashtextextended((to_jsonb(it) - %s::text[])::text, 0)) FROM {} AS it"
)
_HAS_YEARS = "SELECT to_regclass('energy_yearly') IS NOT NULL"
"""Schema 0002 has none."""


def snapshot(connection: Connection, without: tuple[str, ...] = ()) -> dict[str, object]:
    """Each relation's row count and a digest of its rows, less some columns, at one moment."""
    with connection.transaction():
        connection.execute(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL TimeZone = UTC"
        )
        return {
            name: connection.execute(
                sql.SQL(_DIGEST).format(sql.Identifier(name)), [list(without)]
            ).fetchone()
            for name in RESULTS
            if name != "energy_yearly" or connection.execute(_HAS_YEARS).fetchone() == (True,)
        }
