"""Invented files that are read rightly, and must also be judged rightly."""

import pytest

FAULTS = (
    "SELECT kind, component, start_time::date::text, end_time::date::text FROM faults ORDER BY 1, 3"
)
MEASURED = "SELECT count(*) FROM irradiance WHERE NOT is_synthetic AND component = %s AND time::date BETWEEN %s AND %s AND time::time BETWEEN '07:00' AND '17:30'"


def test_a_dead_global_is_named_and_replaced_by_closure(case):
    lab = case("closure-dead-ghi")
    lab("run")
    assert lab.rows(FAULTS) == [("gross_error", "ghi", "2005-07-03", "2005-07-03")]
    assert lab.rows("SELECT component, steps, method FROM gaps") == [("ghi", 48, "closure")]
    totals = lab.column("SELECT energy_j_m2 FROM energy_daily WHERE component = 'ghi' ORDER BY day")
    assert totals[2] == pytest.approx((totals[1] + totals[3]) / 2, rel=0.01)
    noon = "SELECT flags FROM measurements WHERE component = 'ghi' AND time = '2005-07-03 12:00'"
    assert lab.value(noon) == ["closure", "gross_error"]


def test_a_week_in_another_unit_is_kept_out_of_the_totals(case):
    lab = case("unit-change-week")
    assert 'units = "kW/m2"' in lab("run").err
    assert lab.rows(FAULTS) == [("too_dark", "ghi", "2021-03-08", "2021-03-14")]
    assert lab.value(MEASURED, "ghi", "2021-03-08", "2021-03-14") == 0
    assert lab.value("SELECT count(energy_j_m2) FROM energy_daily") == 14


def test_a_dead_pyrheliometer_is_named(case):
    lab = case("dead-beam-no-fault")
    assert "channel seems dead" in lab("run").err
    assert lab.rows(FAULTS) == [("impossible", "dni", "2025-08-06", "2025-08-06")]
    assert lab.value(MEASURED, "dni", "2025-08-06", "2025-08-06") == 0


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("kj-as-watts", ["most of its ghi readings", 'units = "kJ/m2" would fit']),
        ("running-total", ["most of its ghi readings", "running total"]),
        ("daily-watts-advice", ["most of its ghi readings", 'units = "W/m2"']),
        ("inmet-all-missing", ["INMET_X.CSV holds no readings", "channel dead"]),
    ],
)
def test_a_file_that_is_of_no_use_is_told_once_with_its_cause(case, name, words):
    lab = case(name)
    told = " ".join(lab("run").err.split())
    assert [word for word in words if word not in told] == []
    assert lab.value("SELECT count(energy_j_m2) FROM energy_daily") == 0
    assert words[0] not in " ".join(lab("run").err.split())


def test_the_unit_that_is_proposed_mends_the_file(case):
    lab = case("kj-as-watts")
    lab("run")
    assert "unusable" not in lab.set('units = "kJ/m2"')("run").err
    assert lab.rows(FAULTS) == []
    assert lab.value("SELECT count(energy_j_m2) FROM energy_daily") == 3


def test_a_late_diffuse_is_told_with_its_offset(case):
    lab = case("diffuse-hour-late")
    lab("run")
    assert lab.rows("SELECT kind, component, magnitude FROM faults") == [("lag", "dhi", 60)]
    assert "Diffuse lags the other readings by 60 minutes" in lab.value("SELECT detail FROM faults")


def test_a_frosty_morning_does_not_cost_the_afternoon(case):
    lab = case("morning-frost")
    assert "ealign" not in lab("run").err
    kept = "SELECT bool_and(is_usable AND NOT is_suspect) FROM measurements WHERE time > '2019-02-01 10:00-07'"
    assert lab.value(kept)
    assert not lab.value(
        "SELECT is_usable FROM measurements WHERE component = 'dhi' AND time = '2019-02-01 09:00-07'"
    )
    assert "frost" in lab.value("SELECT detail FROM faults")
