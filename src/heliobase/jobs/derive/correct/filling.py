"""Filling a window's gaps."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask
from heliobase.glossary import COMPONENTS
from heliobase.jobs.derive.check.checking import CadenceGrid
from heliobase.jobs.derive.correct.finding import gaps_on_grid
from heliobase.jobs.derive.correct.storing import write_estimates, write_gaps
from heliobase.jobs.derive.window import Window
from heliobase.jobs.derive.writer import Writer
from heliobase.science.estimators.fill import UNFILLED, fill_gaps

_DECIMALS = 3
"""Far finer than any sensor, and coarse enough that every machine stores the same number."""


class Estimates(NamedTuple):
    """One component's, in order, by step of a grid."""

    steps: Ints
    values: Floats
    half_widths: Floats


def correct(
    writer: Writer, window: Window, grid: CadenceGrid, found: Sequence[Any], is_written: Mask
) -> list[Estimates]:
    """Fill the gaps that were found, and store those of the days in `is_written`."""
    job, sun = writer.job, grid.irradiance.sun
    all_gaps, causes = gaps_on_grid(window, grid, found)
    station = job.station
    filled = fill_gaps(all_gaps, station.correct, job.state.method, station.quality.physical_limit)
    is_own_step = window.spread(is_written & grid.owns, sun.times)
    estimates = []
    for result, own_causes in zip(filled, causes, strict=True):
        result.values.round(_DECIMALS, out=result.values)
        result.half_widths.round(_DECIMALS, out=result.half_widths)
        write_gaps(writer, result, own_causes, is_own_step)
        write_estimates(writer, result, is_own_step)
        has_value = result.methods != UNFILLED
        columns = (result.gaps.steps, result.values, result.half_widths)
        estimates.append(Estimates(*(column[has_value] for column in columns)))
    return estimates


def stored_estimates(grid: CadenceGrid, rows: Sequence[Any]) -> list[Estimates]:
    """Rows of `select_estimates`, on the grid."""
    times, estimates = grid.irradiance.sun.times, []
    for component in COMPONENTS:
        own = np.array([row[1:] for row in rows if row.component == component], float).reshape(
            -1, 3
        )
        steps = np.searchsorted(times, own[:, 0]).clip(0, len(times) - 1)
        on_grid = times[steps] == own[:, 0]
        estimates.append(Estimates(steps[on_grid], own[on_grid, 1], own[on_grid, 2]))
    return estimates
