"""First runs, nights, and archives of other sizes."""

from datetime import date, timedelta
from pathlib import Path

from benchmarks.archives import STATION, Archives, Loaded
from benchmarks.harness import Cost, Rows, heliobase, middle_of, psql, query_ms, value_of
from heliobase.jobs.setup.simulate import Simulation, simulate

_OUTAGE = (date(2003, 3, 1), date(2003, 3, 20))
_QUERIES = {
    "one day of `irradiance`": f"SELECT * FROM irradiance WHERE station = '{STATION}' "
    "AND time > '2005-07-02 00:00-03' AND time <= '2005-07-03 00:00-03'",
    "twelve years of `energy_monthly`": f"SELECT * FROM energy_monthly WHERE station = '{STATION}'",
}
_BYTES_A_VALUE = """
SELECT sum(pg_total_relation_size(oid)) / (SELECT count(*) FROM measurements)
FROM pg_class WHERE relkind = 'r' AND relnamespace = 'heliobase_store'::regnamespace
"""


def first_runs(archives: Archives, stations: Path) -> Rows:
    plain, usual = archives.plain_script, archives.usual.cost
    yield "the plain script", f"{plain}"
    yield "the floor: `psql \\copy` in", f"{_floor(archives).seconds:.2f} s"
    gain = plain.seconds / usual.seconds
    yield "first run, 144 monthly files", f"{usual}: {gain:.1f} times as fast as the plain script"
    yield "disk", f"{value_of(archives.usual.url, _BYTES_A_VALUE):.1f} bytes a value"
    for name, work, plan in (
        ("daily", "the same as 4,383 daily files", Simulation(files="daily")),
        (
            "referred",
            "the same with an hourly reference and a 20-day outage",
            Simulation(reference=True, outage=_OUTAGE),
        ),
    ):
        yield work, _against(archives.load(archives.simulated(name, plan)).cost, usual)
    if stations.is_dir():
        real = archives.load(stations / "heliobase.toml", "--station", "cachoeira")
        yield "the real `cachoeira` year, every minute", f"{real.cost}"


def nights(archives: Archives) -> Rows:
    plain = archives.plain_script
    usual = archives.load(archives.simulated("growing", Simulation()), repeats=1)
    night = _one_more_day(archives, usual)
    gain = plain.seconds / night.seconds
    yield "one more day", f"{night}: {gain:.0f} times as fast as the plain script"
    for work, argument in (("nothing new", "run"), ("`--help`", "--help")):
        cost = middle_of(5, lambda: heliobase(usual.config, usual.url, argument))  # noqa: B023
        yield work, f"{cost.seconds:.2f} s"
    long = archives.load(archives.simulated("long", Simulation(first=date(1888, 1, 1))), repeats=1)
    yield "one more day, after 120 years", _against(_one_more_day(archives, long), night)


def scale(archives: Archives) -> Rows:
    usual = archives.usual
    yield "one station, as above", f"{usual.cost}"
    minutes = archives.load(archives.simulated("minutes", Simulation(step_s=60)), repeats=1)
    yield "1-minute data", _against(minutes.cost, usual.cost)
    one, config = usual.config.read_text(), usual.config.with_name("ten.toml")
    config.write_text(one + "".join(one.replace(STATION, f"copy_{number}") for number in range(9)))
    ten = archives.load(config, repeats=1)
    yield "ten stations", _against(ten.cost, usual.cost)
    for work, query in _QUERIES.items():
        alone, among_ten = query_ms([usual.url, ten.url], query)
        yield work, f"{alone:.2f} ms alone, {among_ten:.2f} ms among ten stations"
    side_by_side = archives.load(config, "--jobs", "2", repeats=1).cost
    share = side_by_side.seconds / ten.cost.seconds
    yield "ten stations, `run --jobs 2`", f"{side_by_side}: {share:.2f} of the time with one job"


def _against(cost: Cost, usual: Cost) -> str:
    time, memory = cost.seconds / usual.seconds, cost.peak_mb / usual.peak_mb
    return f"{cost}: {time:.2f} times as long, {memory:.2f} times the memory"


def _one_more_day(archives: Archives, loaded: Loaded) -> Cost:
    days = (date(2008, 1, 1) + timedelta(days) for days in range(366))
    archives.server.settle()

    def once() -> Cost:
        day = next(days)
        simulate(loaded.config.parent, Simulation(day, day, files="daily"))
        return heliobase(loaded.config, loaded.url, "run")

    return middle_of(2 * archives.repeats + 1, once)


def _floor(archives: Archives) -> Cost:
    clean = archives.folder / "clean.csv"
    values = "coalesce(ghi_raw, 0), coalesce(dni_raw, 0), coalesce(dhi_raw, 0)"
    stored = f"SELECT time, {values} FROM heliobase_store.sample"
    psql(archives.usual.url, f"\\copy ({stored}) TO '{clean}' CSV")
    table = "CREATE TABLE t (time timestamptz PRIMARY KEY, ghi real, dni real, dhi real)"
    return middle_of(
        archives.repeats,
        lambda: psql(archives.server.new_database(False), table, f"\\copy t FROM '{clean}' CSV"),
    )
