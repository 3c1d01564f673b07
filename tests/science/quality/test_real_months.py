"""Faults planted in real months of three components, logged every 5 minutes."""

import numpy as np
import pytest

from tools.plant_faults import MONTHS, months_of, outcome
from tools.planted import plantings


@pytest.fixture(scope="module")
def months(stations_folder):
    return list(months_of(stations_folder, MONTHS))


def outcomes(months, is_gross):
    """Whether each trial was found, laid to its sensor, and left the month's total right."""
    chosen = [it for it in plantings(has_three=True) if is_gross != bool(it.kinds)]
    return np.array([outcome(month, it, 300, True) for it in chosen for month in months]).T


def test_gross_faults_are_kept_out_of_the_totals(months):
    is_found, is_named, is_total_right = outcomes(months, is_gross=True)
    assert is_found.mean() > 0.92
    assert is_named[is_found].mean() > 0.97
    assert is_total_right.mean() > 0.99


def test_subtle_faults_are_found_and_laid_to_their_sensor(months):
    is_found, is_named, _ = outcomes(months, is_gross=False)
    assert is_found.mean() > 0.8
    assert is_named[is_found].mean() > 0.9
