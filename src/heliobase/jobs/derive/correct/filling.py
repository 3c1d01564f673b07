"""Finding a window's gaps in SQL, filling them, and storing both."""

from collections.abc import Sequence
from concurrent.futures import Future
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask
from heliobase.config.correction import METHODS
from heliobase.config.fields import format_duration
from heliobase.glossary import COMPONENTS
from heliobase.jobs.derive.check.checking import CadenceGrid
from heliobase.jobs.derive.window import Window
from heliobase.jobs.derive.writer import Writer
from heliobase.science.estimators.fill import UNFILLED, Filled, fill_gaps
from heliobase.science.estimators.gaps import NO_NODE, Gaps
from heliobase.store import bulk

_DECIMALS = 3
"""Far finer than any sensor, and coarse enough that every machine stores the same number."""


class Estimates(NamedTuple):
    """One component's, in order, by step of a grid."""

    steps: Ints
    values: Floats
    half_widths: Floats


def request_gaps(writer: Writer, window: Window, grid: CadenceGrid) -> Future[list[Any]]:
    """Ask for the gaps in every daylight that touches the window's own days."""
    sun = grid.irradiance.sun
    bits = grid.expected.T @ (1 << np.arange(len(COMPONENTS)))
    day_starts, day_stops = sun.daylight_spans
    own = np.flatnonzero(window.among(window.own_days))
    first, stop = window.day_bounds(sun.times)[[own[0], own[-1] + 1]]
    changes = np.flatnonzero(np.diff(bits)) + 1
    changes = changes[sun.daytime[changes] & sun.daytime[changes - 1]]
    starts, stops = np.union1d(day_starts, changes), np.union1d(day_stops, changes)
    day = np.searchsorted(day_starts, starts, side="right") - 1
    # The step before the window counts too: with instants, it opens the first trapezoid.
    is_asked = (bits[starts] > 0) & (day_stops[day] >= first) & (day_starts[day] < stop)
    return writer.queue.put(
        writer.job.db.rows,
        "find_gaps",
        solar_days=day[is_asked].tolist(),
        afters=(sun.times[starts[is_asked]] - sun.step_s).tolist(),
        untils=sun.times[stops[is_asked] - 1].tolist(),
        expected=bits[starts[is_asked]].tolist(),
        step=timedelta(seconds=sun.step_s),
        has_longer_steps=grid.has_longer_steps,
    )


def correct(
    writer: Writer, window: Window, grid: CadenceGrid, found: Sequence[Any], is_written: Mask
) -> list[Estimates]:
    """Fill the gaps that were found, and store those of the days in `is_written`."""
    job, sun = writer.job, grid.irradiance.sun
    all_gaps, causes = [], []
    for row in range(len(COMPONENTS)):
        own = [gap for gap in found if gap.component == row]
        ends = np.array([(gap.after_s, gap.until_s) for gap in own], np.int64).reshape(-1, 2)
        # Only whole steps count, where a neighbouring day has a finer grid.
        starts = -((window.origin_s - ends[:, 0]) // sun.step_s)
        stops = (ends[:, 1] - window.origin_s) // sun.step_s
        all_gaps.append(Gaps(grid.usable, row, starts, stops).only(stops > starts))
        causes.append(
            [gap.cause for gap, is_whole in zip(own, stops > starts, strict=True) if is_whole]
        )
    station = job.station
    filled = fill_gaps(all_gaps, station.correct, job.state.method, station.quality.physical_limit)
    is_own_step = window.spread(is_written & grid.owns, sun.times)
    estimates = []
    for result, own_causes in zip(filled, causes, strict=True):
        result.values.round(_DECIMALS, out=result.values)
        result.half_widths.round(_DECIMALS, out=result.half_widths)
        _write_gaps(writer, result, own_causes, is_own_step)
        _write_estimates(writer, result, is_own_step)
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


def _write_estimates(writer: Writer, filled: Filled, is_own_step: Mask) -> None:
    gaps, times = filled.gaps, filled.gaps.irradiance.sun.times
    kept = np.flatnonzero((filled.methods != UNFILLED) & is_own_step[gaps.steps])
    columns = {
        "time": bulk.stamps(times[gaps.steps[kept]]),
        "component": bulk.texts(COMPONENTS, gaps.row),
        "value": bulk.floats(filled.values[kept]),
        "half_width": bulk.floats(filled.half_widths[kept]),
        "method": bulk.texts(METHODS, filled.methods[kept]),
        "run_id": bulk.integers(writer.job.run_id),
    }
    for number, nodes in enumerate(filled.nodes[kept].T, start=1):
        columns[f"node_{number}"] = bulk.stamps(times[nodes], nodes == NO_NODE)
    writer.insert("estimate", len(kept), columns)
    writer.job.counts.estimates += len(kept)


def _write_gaps(writer: Writer, filled: Filled, causes: list[str], is_own_step: Mask) -> None:
    gaps, times = filled.gaps, filled.gaps.irradiance.sun.times
    kinds = len(METHODS) + 1
    by_method = np.bincount(
        gaps.gap_of_step * kinds + filled.methods + 1, minlength=len(causes) * kinds
    )
    by_method = by_method.reshape(-1, kinds)[:, 1:]
    steps, filled_steps = gaps.stops - gaps.starts, by_method.sum(axis=1)
    methods = np.where(filled_steps > 0, by_method.argmax(axis=1), len(METHODS))
    reasons = [
        None,
        f"too long: over the limit of {format_duration(filled.longest_s)}",
        "no usable reading on either side in the same daylight",
        "at the edge of the day: filling it would extrapolate",
        "too few readings around it for four Lagrange nodes",
        "the allowed methods need another component",
    ]
    edges = (gaps.edges != NO_NODE).sum(axis=1)
    interpolates = bool({"lagrange", "linear"} & set(filled.allowed))
    reason = np.select(
        [
            filled_steps == steps,
            gaps.lengths_s > filled.longest_s,
            edges == 0,
            (edges == 1) & interpolates,
            np.full(len(steps), "lagrange" in filled.allowed),
        ],
        range(5),
        5,
    )
    kept = np.flatnonzero(is_own_step[gaps.starts])
    columns = {
        "time": bulk.stamps(times[gaps.starts[kept]]),
        "end_time": bulk.stamps(times[gaps.stops[kept] - 1]),
        "component": bulk.texts(COMPONENTS, gaps.row),
        "steps": bulk.integers(steps[kept]),
        "filled_steps": bulk.integers(filled_steps[kept]),
        "cause": bulk.texts(causes, kept),
        "method": bulk.texts([*METHODS, None], methods[kept]),
        "reason": bulk.texts(reasons, reason[kept]),
    }
    writer.insert("gap", len(kept), columns)
    writer.job.counts.gaps += len(kept)
