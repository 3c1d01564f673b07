"""Scoring the estimators on a station's own readings. Changes nothing."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from heliobase.arrays import Mask, runs_of
from heliobase.catalogue.estimators import METHODS
from heliobase.errors import HeliobaseError, UsageError
from heliobase.glossary import COMPONENTS, DAY_S, MINUTE_S
from heliobase.jobs.decisions import checked_bounds
from heliobase.jobs.derive.check.checking import checked_windows
from heliobase.jobs.pending.days import Days, day_of_stamp
from heliobase.jobs.station_job import StationJob
from heliobase.science.estimators.fill import UNFILLED, fill_gaps
from heliobase.science.irradiance import Irradiance
from heliobase.science.validation import Case, Score, Trials, errors_of
from heliobase.science.withholding import withhold

DEFAULT_LENGTHS_S = tuple(minutes * MINUTE_S for minutes in (5, 15, 45, 120, 240))
_MOST_PASSES = 40
_MOST_DAYS = 1500
"""Beyond this, evenly spread stretches of the archive are enough."""


class Stretch(NamedTuple):
    """The paper's experiment on one component."""

    component: str
    rows: list[tuple[Any, ...]]
    """Time, component, measured, estimated, error, half-width and method."""
    errors: tuple[float, float, float, float]


class Plan(NamedTuple):
    methods: Sequence[str]
    losses: Sequence[str]
    lengths_s: Sequence[int]
    holes: int
    """About how many to cut for each length and loss, at most one a day in each pass."""
    seed: int


def score_station(job: StationJob, plan: Plan) -> dict[Case, Score]:
    days = job.state.days_of("steps")
    pieces = list(days.in_windows(30))
    days = Days.of(pieces[:: -(-len(days) // _MOST_DAYS) or 1])
    trials = Trials(job.station.correct, plan.seed)
    passes = min(_MOST_PASSES, -(-plan.holes // max(1, len(days))))
    for irradiance, within in _usable_readings(job, days):
        step_s = irradiance.sun.step_s
        lengths = sorted({max(1, length // step_s) * step_s for length in plan.lengths_s})
        for lost, length, _ in product(plan.losses, lengths, range(passes)):
            trials.run(irradiance, within, plan.methods, lost, length)
    return trials.scores()


def withhold_stretch(
    job: StationJob, first: date, last: date, method: str, components: Sequence[str]
) -> list[Stretch]:
    first_s, last_s = checked_bounds(job, first, last)
    if last_s - first_s > DAY_S:
        raise UsageError(
            'the stretch must lie within a day, as from "2005-07-02 12:05" to "2005-07-02 12:45"'
        )
    zone, day = job.station.zone, day_of_stamp(first_s, job.station.zone)
    stretches = []
    for irradiance, _ in _usable_readings(job, Days.of([(day, day)])):
        times = irradiance.sun.times
        is_hole = (times >= first_s) & (times <= last_s)
        rows = [COMPONENTS.index(name) for name in components]
        all_gaps = withhold(
            irradiance, rows, *runs_of(_with_adjoining_gaps(irradiance, rows, is_hole))
        )
        for filled in fill_gaps(
            all_gaps, job.station.correct, method, job.station.quality.physical_limit
        ):
            name, steps = COMPONENTS[filled.gaps.row], filled.gaps.steps
            measured = irradiance.values[filled.gaps.row, steps]
            kept = np.flatnonzero(~np.isnan(measured) & (filled.methods != UNFILLED))
            table = [
                (
                    datetime.fromtimestamp(times[steps[at]], zone),
                    name,
                    truth,
                    value,
                    value - truth,
                    width,
                    METHODS[filled.methods[at]],
                )
                for at, truth, value, width in zip(
                    kept,
                    *(
                        column[kept].tolist()
                        for column in (measured, filled.values, filled.half_widths)
                    ),
                    strict=True,
                )
            ]
            if table:
                stretches.append(
                    Stretch(name, table, errors_of(measured[kept], filled.values[kept]))
                )
    if not stretches:
        raise HeliobaseError(
            f"{method} can estimate no measured reading there: the stretch has none by day, "
            "is longer than the method's limit, or lacks readings around it"
        )
    return stretches


def _with_adjoining_gaps(irradiance: Irradiance, rows: list[int], is_hole: Mask) -> Mask:
    """A hole that touches a gap is one longer gap."""
    starts, stops = runs_of(
        (is_hole | np.isnan(irradiance.values[rows]).all(axis=0)) & irradiance.sun.daytime
    )
    joined = np.zeros(len(is_hole), bool)
    for start, stop in zip(starts, stops, strict=True):
        joined[start:stop] = is_hole[start:stop].any()
    return joined


def _usable_readings(job: StationJob, days: Days) -> Iterator[tuple[Irradiance, Mask]]:
    """The usable readings, and where on their grid the days are."""
    done = 0
    for checked in checked_windows(job, days):
        window = checked.window
        for grid in checked.grids:
            within = window.spread(
                window.among(window.own_days) & grid.owns, grid.irradiance.sun.times
            )
            if not np.isnan(grid.usable.values[:, within]).all():
                yield grid.usable, within
        done += len(window.own_days)
        job.progress(f"{job.name}: withholding readings", done, len(days))
