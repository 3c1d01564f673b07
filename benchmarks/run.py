"""Measure every figure of docs/performance.md side by side, on simulated data: `make bench`."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import typer

from benchmarks.harness import Cost, Server, heliobase, middle_of, query_ms, timed, value_of
from heliobase.jobs.setup.simulate import Simulation, simulate
from heliobase.store.accounts import bundled_programs
from heliobase.store.embedded import EmbeddedServer

STATION = "botucatu_simulated"
ONE_DAY = (
    f"SELECT * FROM irradiance WHERE station = '{STATION}' "
    "AND time > '2005-07-02 00:00-03' AND time <= '2005-07-03 00:00-03'"
)
ALL_MONTHS = f"SELECT * FROM energy_monthly WHERE station = '{STATION}'"
DISK = """
SELECT sum(pg_total_relation_size(oid)) / (SELECT count(*) FROM measurements)
FROM pg_class WHERE relkind = 'r' AND relnamespace = 'heliobase_store'::regnamespace
"""


def row(work: str, measured: str, target: str = "", is_met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "MISSED"}[is_met]
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


class Bench:
    def __init__(self, folder: Path, server: Server, repeats: int) -> None:
        self.folder, self.server, self.repeats = folder, server, repeats
        self.url = ""

    def archive(self, name: str, plan: Simulation) -> Path:
        simulate(self.folder / name, plan)
        return self.folder / name / "heliobase.toml"

    def first_run(self, config: Path, *options: str, repeats: int | None = None) -> Cost:
        def once() -> Cost:
            self.url = self.server.new_database()
            return heliobase(config, self.url, "run", *options)

        return middle_of(repeats or self.repeats, once)

    def one_more_day(self, config: Path) -> Cost:
        days = iter(date(2008, 1, 1) + timedelta(days) for days in range(31))
        self.server.settle()

        def once() -> Cost:
            day = next(days)
            simulate(config.parent, Simulation(day, day, files="daily"))
            return heliobase(config, self.url, "run")

        return middle_of(2 * self.repeats + 1, once)

    def floor(self) -> Cost:
        psql, clean = [bundled_programs() / "psql", "-Xq"], self.folder / "clean.csv"
        values = "coalesce(ghi_raw, 0), coalesce(dni_raw, 0), coalesce(dhi_raw, 0)"
        out = f"\\copy (SELECT time, {values} FROM heliobase_store.sample) TO '{clean}' CSV"
        subprocess.run([*psql, self.url, "-c", out], check=True)
        table = "CREATE TABLE t (time timestamptz PRIMARY KEY, ghi real, dni real, dhi real)"
        load = ["-c", table, "-c", f"\\copy t FROM '{clean}' CSV"]
        return middle_of(self.repeats, lambda: timed(*psql, self.server.new_database(False), *load))

    def usual_size(self) -> tuple[Cost, str]:
        """Returns the first run's cost, and a database of one station, to compare others with."""
        monthly = self.archive("monthly", Simulation())
        script = Path(__file__).with_name("plain_script.py")
        plain = middle_of(
            self.repeats,
            lambda: timed(sys.executable, script, monthly.parent, self.server.new_database(False)),
        )
        row("the plain script", f"{plain.seconds:.1f} s, {plain.peak_mb:.0f} MB")
        first = self.first_run(monthly)
        gain = plain.seconds / first.seconds
        row(
            "first run, 144 monthly files",
            f"{first.seconds:.2f} s, {first.peak_mb:.0f} MB: {gain:.1f} times as fast",
            "5 times; aim for 8",
            gain >= 5,
        )
        disk = value_of(self.url, DISK)
        row("disk, with indexes and energy", f"{disk:.1f} bytes a value", "60", disk <= 60)
        for work, arguments in (("a run with nothing new", ["run"]), ("`--help`", ["--help"])):
            cost = middle_of(5, lambda: heliobase(monthly, self.url, *arguments))  # noqa: B023
            row(work, f"{cost.seconds:.2f} s")
        night = self.one_more_day(monthly)
        gain = plain.seconds / night.seconds
        row(
            "one more day",
            f"{night.seconds:.2f} s: {gain:.0f} times as fast",
            "15 times",
            gain >= 15,
        )
        row("the floor: `psql \\copy`", f"{self.floor().seconds:.2f} s")
        shutil.rmtree(monthly.parent / "archive/2008")
        daily = self.first_run(self.archive("daily", Simulation(files="daily")))
        share = daily.seconds / first.seconds
        row(
            "first run, 4,383 daily files",
            f"{daily.seconds:.2f} s: {share:.2f} times the monthly",
            "1.3",
            share <= 1.3,
        )
        of_one_station = self.url
        self.server.keep_newest()
        long = self.archive("long", Simulation(first=date(1888, 1, 1)))
        self.first_run(long, repeats=1)
        later = self.one_more_day(long)
        share = later.seconds / night.seconds
        row(
            "one more day, after 120 years",
            f"{later.seconds:.2f} s: {share:.2f} times",
            "1.3",
            share <= 1.3,
        )
        return first, of_one_station

    def larger(self, work: str, config: Path, size: int, usual: Cost) -> None:
        cost = self.first_run(config, repeats=1)
        time, memory = cost.seconds / usual.seconds, cost.peak_mb / usual.peak_mb
        row(f"{work}: time", f"{cost.seconds:.1f} s: {time:.1f} times", str(size), time <= size)
        row(
            f"{work}: peak memory",
            f"{cost.peak_mb:.0f} MB: {memory:.2f} times",
            "1.3, and 1 GB",
            memory <= 1.3 and cost.peak_mb < 1024,
        )

    def everything(self, stations: Path) -> None:
        first, of_one_station = self.usual_size()
        self.larger("1-minute data", self.archive("minutes", Simulation(step_s=60)), 5, first)
        one = (self.folder / "monthly/heliobase.toml").read_text()
        ten = self.folder / "monthly/ten.toml"
        ten.write_text(one + "".join(one.replace(STATION, f"copy_{number}") for number in range(9)))
        self.larger("ten stations", ten, 10, first)
        names = ("one day of `irradiance`", "twelve years of `energy_monthly`")
        for name, query in zip(names, (ONE_DAY, ALL_MONTHS), strict=True):
            alone, among_ten = query_ms([of_one_station, self.url], query)
            row(
                name,
                f"{alone:.2f} ms alone, {among_ten:.2f} ms among ten",
                "no slower, to within 10%",
                among_ten <= 1.1 * alone,
            )
        if stations.is_dir():
            real = self.first_run(stations / "heliobase.toml", "--station", "cachoeira")
            row(
                "first run of the real `cachoeira` year",
                f"{real.seconds:.2f} s, {real.peak_mb:.0f} MB",
            )


def main(repeats: int = 3, stations: Path = Path("../shared/stations")) -> None:
    """Each figure is the median of `repeats` whole processes; the largest archives run once."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        embedded = EmbeddedServer.of(Path(name, "heliobase.toml"))
        try:
            Bench(Path(name), Server(embedded), repeats).everything(stations)
        finally:
            embedded.stop()
            shutil.rmtree(embedded.folder)


if __name__ == "__main__":
    typer.run(main)
