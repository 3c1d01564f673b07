import numpy as np
import pandas as pd
import pvlib
import pytest

from heliobase.science.geometry import Location, sun_over

SITES = [Location(-22.85, -48.45), Location(47.65, -122.3), Location(78.9, 11.9), Location(-90, 0)]
YEAR = 1_104_537_600 + np.arange(1, 8761) * 3600


def spa_zenith(site, times):
    index = pd.to_datetime(times, unit="s", utc=True)
    return pvlib.solarposition.spa_python(index, site.latitude, site.longitude).zenith.to_numpy()


@pytest.mark.parametrize("site", SITES)
def test_an_instant_agrees_with_the_full_spa(site):
    sun = sun_over(site, YEAR, 3600, instant=True)
    assert sun.zenith_deg == pytest.approx(spa_zenith(site, YEAR), abs=0.005)


@pytest.mark.parametrize("site", SITES[:3])
def test_an_interval_is_the_mean_over_its_length(site):
    hours = YEAR[::7]
    minutes = (hours[:, None] - np.arange(30, 3600, 60)).ravel()
    mu = np.maximum(np.cos(np.radians(spa_zenith(site, minutes))), 0).reshape(-1, 60).mean(axis=1)
    assert sun_over(site, hours, 3600).mu == pytest.approx(mu, abs=2e-4)


def test_a_stamp_does_not_depend_on_its_neighbours():
    whole, part = (sun_over(SITES[0], times, 3600) for times in (YEAR, YEAR[1003:1100]))
    assert np.array_equal(whole.mu[1003:1100], part.mu)


def test_extraterrestrial_irradiance_agrees_with_pvlib():
    index = pd.to_datetime(YEAR, unit="s", utc=True)
    expected = pvlib.irradiance.get_extra_radiation(index, method="nrel").to_numpy()
    assert sun_over(SITES[0], YEAR, 3600, instant=True).extra_w_m2 == pytest.approx(expected, 1e-5)
