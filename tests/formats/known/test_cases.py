"""The owners' formats, from the command line to the database."""

import io
import zipfile

import pandas as pd
import pytest


def _table(lab, name, **how):
    return pd.read_csv(lab.folder / "data" / name, header=None, **how)


def _assert_holds(lab, table, **columns):
    """Each component's readings, in order of time, are those of a column counted from 1."""
    for key, column in columns.items():
        query = "SELECT raw_value FROM measurements WHERE component = %s ORDER BY time"
        assert lab.column(query, key) == pytest.approx(table[column - 1].dropna().tolist())


def _period(lab):
    first, last = lab.measurements().index.get_level_values("time")[[0, -1]]
    return f"{first:%F %H:%M} to {last:%F %H:%M}"


@pytest.mark.parametrize(
    "name",
    [
        *("fluxnet-start-end", "task16-utc-in-comment", "davis-a-p-times", "midc-short-header"),
        *("knmi-hourly-wind-as-day", "bdmep-hourly"),
    ],
)
def test_the_expected_readings(case, name):
    (lab := case(name))("run")
    lab.assert_expected()
    lab.assert_counts_add_up()


@pytest.mark.parametrize(
    ("name", "site", "zone"),
    [
        ("dwd-10min-joules", (52.38, 13.06), "+01:00"),
        ("davis-peak-as-global", (-22.85, -48.45), "-03:00"),
        ("sonda-logger-dead-beam", (-22.85, -48.45), "-03:00"),
        ("bom-1min", (-34.95, 138.52, "--timezone", "+09:30"), "+09:30"),
        ("fluxnet-start-end", (-22.85, -48.45), "-03:00"),
        ("task16-utc-in-comment", (55.79, 12.53), "+01:00"),
    ],
)
def test_the_expected_readings_after_init(case, name, site, zone):
    lab = case(name)
    text = lab(
        "init", lab.folder / "data", "--force", "--latitude", site[0], "--longitude", *site[1:]
    ).out
    assert f'timezone = "{zone}"' in text
    assert "closure" not in text
    lab("run")
    lab.assert_expected()


def test_sondas_loggers_have_diffuse_before_direct(case):
    (lab := case("sonda-logger"))("run")
    _assert_holds(lab, _table(lab, "CPA_SD.DAT"), ghi=5, dhi=9, dni=21)


def test_sondas_current_files(case):
    (lab := case("sonda-web"))("run")
    _assert_holds(
        lab, _table(lab, "CPA_2017_08_SD.dat", sep="\t", skiprows=4), ghi=6, dni=8, dhi=10
    )
    assert _period(lab) == "2017-08-01 00:00 to 2017-08-02 23:59"


@pytest.mark.parametrize("is_packed", [True, False])
def test_sondas_quality_codes_are_not_readings(case, is_packed):
    lab = case("sonda-dqc")
    packed = lab.folder / "data/CPA1708ED.zip"
    archive = zipfile.ZipFile(io.BytesIO(packed.read_bytes()))
    if not is_packed:
        packed.unlink()
        archive.extractall(packed.parent)
    lab("run")
    _assert_holds(
        lab, pd.read_csv(archive.open("CPA1708ED.csv"), sep=";", header=None), ghi=5, dni=6, dhi=7
    )
    assert lab.rows("TABLE conflicts") == []
    lab.assert_counts_add_up()


@pytest.mark.parametrize(
    ("name", "period", "steps"),
    [
        ("bsrn-joined", "2016-05-31 00:01 to 2016-06-02 00:00", 2880),
        ("srml-joined", "2018-12-31 08:05 to 2019-01-02 08:00", 576),
        ("midc-hourly", "2018-07-01 08:00 to 2018-07-04 07:00", 72),
    ],
)
def test_the_stamps_run_on_without_a_break(case, name, period, steps):
    (lab := case(name))("run")
    assert (_period(lab), len(lab.measurements().xs("ghi", level="component"))) == (period, steps)
    lab.assert_counts_add_up()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("srml-flags", [(12, False, 252), (13, True, 12), (21, False, 12)]),
        ("surfrad-flag3", [(0, False, 1320), (2, True, 60), (3, True, 60)]),
    ],
)
def test_flags_mean_what_the_network_says(case, name, expected):
    (lab := case(name))("run")
    query = """SELECT network_flag, 'network' = ANY(flags), count(*) FROM measurements
        WHERE component = 'ghi' GROUP BY 1, 2 ORDER BY 1"""
    assert lab.rows(query) == expected
    assert lab.rows("SELECT * FROM measurements WHERE network_flag >= 60") == []


def _days(lab, column):
    return lab.column(f"SELECT {column} FROM solar_days WHERE {column} IS NOT NULL ORDER BY day")


def test_knmis_sunshine_is_in_tenths_of_an_hour(case):
    (lab := case("knmi-daily-tenths"))("run")
    assert _days(lab, "sunshine_h") == pytest.approx(
        [1.4, 8.8, 12.1, 1.1, 4.7, 0, 10.3, 0.9, 6.4, 14]
    )
    assert _days(lab, "recorded_energy_j_m2")[:2] == pytest.approx([11.07e6, 21.12e6])


def test_old_bdmep_has_the_days_sunshine_on_its_first_row(case):
    (lab := case("bdmep-old-12h-advice"))("run")
    table = _table(lab, "a.txt", sep=";", skiprows=10, encoding="latin-1")
    assert _days(lab, "sunshine_h") == pytest.approx(table[5].dropna().tolist())
    assert str(lab.value("SELECT min(day) FROM solar_days WHERE sunshine_h >= 0")) == "1990-01-01"
    lab.assert_counts_add_up()


def test_a_daily_table_with_a_station_number_is_not_sondas(case):
    (lab := case("daily-csv-taken-for-sonda"))("run")
    assert lab.value("SELECT format FROM files") == "csv"
    assert _days(lab, "recorded_energy_j_m2")[:2] == pytest.approx([3.1e6, 2.4e6])


def test_hours_of_true_solar_time_are_refused_as_such(case):
    assert "true solar time" in case("dwd-hourly-solar-time")("run", status=3).err


def test_init_reads_latitudes_without_a_leading_zero(case):
    lab = case("inmet-equator")
    text = lab("init", lab.folder / "data", "--force").out
    assert "latitude = 0.035 " in text
    assert "latitude = -0.12527777 " in text
    lab("run")
    assert lab.value("SELECT count(DISTINCT station) FROM measurements") == 2
