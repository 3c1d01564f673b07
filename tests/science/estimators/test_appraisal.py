from dataclasses import replace

import numpy as np
import pytest

from heliobase.science.estimators.appraisal import appraise
from heliobase.science.estimators.context import Example
from tests.fixtures.references import DAY, SKY, seen_as
from tests.fixtures.skies import irradiance_of, mixed_days


def appraised(reference, sky=SKY):
    (appraisal,) = appraise([Example(sky, [reference])])
    return appraisal


def shifted(reference, hours):
    return replace(reference, times=reference.times + int(hours * 3600))


@pytest.mark.parametrize("steps", [1, 4, 12, DAY])
def test_a_sound_reference_shows_its_skill_and_no_warning(steps):
    found = appraised(seen_as("cams", steps, gain=1.1))
    assert (found.component, found.days, found.is_left_out, found.warnings) == (
        "ghi",
        70,
        False,
        [],
    )
    assert found.ratio == pytest.approx(1.1, abs=0.02)
    assert found.daily_rmse_percent < found.daily_rmse_without_percent / 3


@pytest.mark.parametrize(
    ("hours", "mend"),
    [
        (1, 'label = "end"'),
        (-1, 'label = "start"'),
        (0.5, 'label = "middle"'),
        (3, "`timezone` 3h east"),
        (-9, "`timezone` 9h west"),
    ],
)
def test_a_wrong_clock_is_told_with_its_mend(hours, mend):
    (warning,) = appraised(shifted(seen_as("era5", 4), hours)).warnings
    assert "clock" in warning
    assert mend in warning


@pytest.mark.parametrize(("hours", "word"), [(24, "late"), (-24, "early")])
def test_dates_that_are_a_day_off(hours, word):
    (warning,) = appraised(shifted(seen_as("power", DAY), hours)).warnings
    assert f"a day {word}" in warning


@pytest.mark.parametrize("gain", [0.001, 0.25, 0.5, 3.6])
def test_a_wrong_unit(gain):
    (warning,) = appraised(seen_as("cams", gain=gain)).warnings
    assert "`units`" in warning


def test_another_site():
    found = appraised(seen_as("cams", sky=irradiance_of(mixed_days(days=70, step="15min", seed=9))))
    assert found.is_left_out
    assert "another site" in found.warnings[0]


def test_a_reference_of_direct_alone_is_judged_on_direct():
    assert appraised(seen_as("twin", rows=[1])).component == "dni"


def test_nothing_in_common_gives_no_figures_and_no_warning():
    empty = replace(SKY, values=SKY.values * np.nan)
    for found in (appraised(seen_as("cams", gain=np.nan)), appraised(seen_as("cams"), empty)):
        assert (found.days, found.is_left_out, found.warnings) == (0, False, [])
        assert np.isnan(found.daily_rmse_percent)
