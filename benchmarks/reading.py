"""Getting twelve years out, against `psql \\copy` of the same values from a plain table."""

import sys
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.archives import STATION, Archives
from benchmarks.harness import Cost, Rows, heliobase, psql, query_ms, timed

_OWN = f"WHERE station = '{STATION}'"
_LATEST = f"SELECT * FROM global_irradiance {_OWN} ORDER BY time DESC LIMIT 1"
_API = "import heliobase, sys; heliobase.open_archive(*sys.argv[1:]).irradiance()"


def everything(archives: Archives) -> Rows:
    config, url, _ = archives.usual
    out = archives.folder / "out"
    psql(
        url,
        f"CREATE TABLE plain AS SELECT time, ghi, dni, dhi FROM irradiance_wide {_OWN} ORDER BY 1",
        "VACUUM",
    )
    archives.server.settle()
    command = partial(heliobase, config, url)
    wide = partial(command, "export", "irradiance", "--wide", "--output")
    floor = partial(psql, url, f"\\copy plain TO '{out}.csv' CSV")
    works: dict[str, Callable[[], Cost]] = {
        "`archive.irradiance()`": partial(timed, sys.executable, "-c", _API, config, url),
        "`export irradiance --wide` to Parquet": partial(wide, f"{out}.parquet"),
        "the same to CSV": partial(wide, f"{out}.csv"),
        "the same to NetCDF": partial(wide, f"{out}.nc"),
        "`report`": partial(command, "report", "--output", f"{out}.html"),
        "global against diffuse in `irradiance_wide`: their mean difference": partial(
            psql, url, f"SELECT avg(ghi - dhi) FROM irradiance_wide {_OWN}"
        ),
        "the same: every pair, by `\\copy`": partial(
            psql, url, f"\\copy (SELECT time, ghi, dhi FROM irradiance_wide {_OWN}) TO '{out}' CSV"
        ),
    }
    # Each round measures the floor too, so that a drift in the machine's speed cancels.
    rounds = [[work() for work in (floor, *works.values())] for _ in range(archives.repeats)]
    floors, *costs = zip(*rounds, strict=True)
    floor_s = median(cost.seconds for cost in floors)

    def in_floors(cost: Cost) -> str:
        return f"{cost}: {cost.seconds / floor_s:.1f} floors"

    yield "the floor: `psql \\copy` out", f"{floor_s:.2f} s"
    for work, own in zip(works, costs, strict=True):
        yield work, in_floors(Cost(*map(median, zip(*own, strict=True))))
    (latest_ms,) = query_ms([url], _LATEST, repeats=51)
    latest = f"{latest_ms:.1f} ms: {latest_ms / 1000 / floor_s:.3f} floors"
    yield "a station's latest row of `global_irradiance`", latest
    streamed = command("sql", "SELECT * FROM measurements", "--format", "csv")
    yield '`sql "SELECT * FROM measurements" --format csv`', in_floors(streamed)
