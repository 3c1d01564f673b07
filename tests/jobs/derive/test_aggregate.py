import numpy as np
import pandas as pd
import pytest

from heliobase.catalogue.quality_tests import REACH_DAYS
from tests.fixtures.skies import clear_days, stamps, without

DAILY = "SELECT energy_j_m2 FROM energy_daily WHERE component = 'ghi' ORDER BY day"
MONTH = "SELECT energy_j_m2, scaled_energy_j_m2, is_scaled, missing_days, coverage FROM energy_monthly WHERE component = 'ghi'"


def hours_of(index):
    return np.clip(((index - pd.Timestamp("2005-07-02")).total_seconds() / 3600).to_numpy(), 8, 16)


def test_interval_means_give_the_integral_of_a_sine(lab):
    """G = 600·sin(π(h − 8)/8) between 8 and 16 h."""
    index = stamps("2005-07-02", 1, "5min")

    def integral(hours):
        return -600 * 8 * 3600 / np.pi * np.cos(np.pi * (hours - 8) / 8)

    means = (integral(hours_of(index)) - integral(hours_of(index - pd.Timedelta("5min")))) / 300
    lab.configure("[stations.lab.quality]\nskip = ['stuck']").load(
        pd.DataFrame({"ghi": means}, index)
    )
    assert lab.column(DAILY) == pytest.approx([600 * 16 * 3600 / np.pi])
    hourly = lab.column("SELECT energy_j_m2 FROM energy_hourly ORDER BY hour")
    assert hourly == pytest.approx(np.diff(integral(np.arange(25).clip(8, 16))), abs=1e-3)
    assert lab.value("SELECT min(hour)::text FROM energy_hourly") == "2005-07-02 00:00:00-03"
    assert lab.rows("SELECT energy_mj_m2 * 1e6, energy_kwh_m2 * 3.6e6 FROM energy_daily")[
        0
    ] == pytest.approx(lab.column(DAILY) * 2)


def test_instants_give_the_integral_of_a_triangle(lab):
    """G rises to 600 W/m² from 8 to 12 h and falls again by 16 h."""
    index = stamps("2005-07-02", 1, "30min")
    frame = pd.DataFrame({"ghi": 600 - 150 * np.abs(hours_of(index) - 12)}, index)
    lab.configure(step="30min", label="instant").load(
        without(frame, "2005-07-02 19:00", "2005-07-02 22:00")
    )
    assert lab.column(DAILY) == pytest.approx([600 * 4 * 3600])
    hourly = lab.column("SELECT energy_j_m2 / 3600 FROM energy_hourly ORDER BY hour")
    assert hourly[7:13] == pytest.approx([0, 75, 225, 375, 525, 525])


def test_nights_count_as_zero_whether_negative_or_missing(lab):
    days = clear_days()
    lab.load(without(days.mask(days <= 0, -6), "2005-07-01 19:00", "2005-07-02 05:00"))
    assert lab.column(DAILY) == pytest.approx(days.ghi.to_numpy().reshape(3, -1).sum(axis=1) * 300)
    assert lab.rows("SELECT DISTINCT coverage, synthetic_fraction FROM energy_hourly") == [(1, 0)]
    assert lab.rows("TABLE gaps") == []


def test_only_a_low_sun_is_excused(lab):
    days = without(
        without(clear_days(), "2005-07-01 06:00", "2005-07-01 07:15"),
        "2005-07-02 12:00",
        "2005-07-02 12:00",
    )
    lab.configure("[stations.lab.correct]\nmethods = []").load(days)
    first, second, _ = lab.rows(
        "SELECT energy_j_m2, partial_energy_j_m2, coverage FROM energy_daily WHERE component = 'ghi' ORDER BY day"
    )
    assert first[0] == first[1]
    assert first[2] < 1
    assert second == (
        None,
        pytest.approx(days.ghi["2005-07-02"].sum() * 300),
        pytest.approx(127 / 128, abs=1e-3),
    )


def test_estimates_show_in_the_share_and_the_uncertainty(lab):
    lab.load(without(clear_days(), "2005-07-02 11:05", "2005-07-02 13:00"))
    ((energy, together, apart),) = lab.rows(
        "SELECT sum(value_w_m2) * 300, sum(uncertainty_w_m2) * 300, sqrt(sum(uncertainty_w_m2 ^ 2)) * 300 "
        "FROM global_irradiance WHERE is_synthetic"
    )
    ((synthetic, uncertainty),) = lab.rows(
        "SELECT energy_j_m2 * synthetic_fraction, uncertainty_j_m2 FROM energy_daily WHERE component = 'ghi' AND day = '2005-07-02'"
    )
    assert synthetic == pytest.approx(energy)
    assert 2 * apart < uncertainty < together


@pytest.mark.parametrize("missing", [0, 9, 10])
def test_a_month_is_scaled_for_fewer_than_ten_missing_days(lab, missing):
    days = clear_days(days=31, step="1h")
    lab.configure(step="1h").load(days.drop(days.index[48 : 48 + 24 * missing]))
    totals = [total for total in lab.column(DAILY) if total is not None]
    ((energy, scaled, is_scaled, missing_days, coverage),) = lab.rows(MONTH)
    assert energy == (None if missing else pytest.approx(sum(totals)))
    assert scaled == (None if missing == 10 else pytest.approx(np.mean(totals) * 31))
    assert (is_scaled, missing_days, len(totals)) == (missing == 9, missing, 31 - missing)
    assert coverage == pytest.approx(1 - missing / 31, abs=0.01)


def test_days_follow_daylight_saving(lab):
    days = clear_days("2005-10-14", 4)
    lab.configure(timezone="America/Sao_Paulo", source="timezone = '-03:00'").load(days)
    hours = "SELECT count(*) FROM energy_hourly JOIN stations USING (station) WHERE component = 'ghi' GROUP BY (hour AT TIME ZONE sql_timezone)::date ORDER BY min(hour)"
    assert lab.column(hours)[:4] == [24, 24, 23, 24]
    assert lab.column(DAILY)[:4] == pytest.approx(
        days.ghi.to_numpy().reshape(4, -1).sum(axis=1) * 300
    )


def test_one_more_day_recomputes_only_its_neighbourhood(lab):
    days = clear_days(days=40, step="1h")
    lab.configure(step="1h").load(days.iloc[:-24])
    lab.load(days)
    rewritten = "SELECT count(DISTINCT day) FROM heliobase_store.day_total WHERE xmin = (SELECT xmin FROM heliobase_store.day_total ORDER BY day DESC LIMIT 1)"
    assert lab.value(rewritten) <= REACH_DAYS + 3
