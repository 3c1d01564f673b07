"""The trusted readings that estimates are adapted to: usable, and not in doubt."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Mask, ratio
from heliobase.glossary import COMPONENTS
from heliobase.jobs.derive.check.checking import CadenceGrid, Checked
from heliobase.jobs.derive.writer import Writer
from heliobase.jobs.pending.days import Days, midnight_s
from heliobase.science.estimators.context import Example
from heliobase.science.geometry import Sun, sun_over
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality.flags import in_doubt
from heliobase.science.reference import Reference
from heliobase.store import bulk


class Surroundings(NamedTuple):
    """A checked window, with its references as estimates may use them."""

    checked: Checked
    references: Sequence[Reference]

    def example(self, first: int, last: int, like: Sun) -> Example:
        """Some of the window's days at the cadence of `like`. Finer readings are averaged."""
        window = self.checked.window
        stamps = window.stamps(like.step_s)
        days = window.among(Days.of([(first, last)]))
        is_inside = window.spread(days, stamps)
        values = np.full((len(COMPONENTS), int(is_inside.sum())), np.nan)
        for grid in self.checked.grids:
            per_step, rest = divmod(like.step_s, grid.irradiance.sun.step_s)
            if per_step and not rest:
                is_owned = window.spread(grid.owns, stamps)[is_inside]
                fine = np.flatnonzero(is_inside)[is_owned, None] * per_step + np.arange(per_step)
                trusted = np.where(
                    in_doubt(grid.flags[:, fine]), np.nan, grid.usable.values[:, fine]
                )
                values[:, is_owned] = trusted.mean(axis=2)
        sun = sun_over(like.site, stamps[is_inside], like.step_s, like.instant)
        return Example(Irradiance(sun, values), self.references_of(first, last))

    def references_of(self, first: int, last: int) -> list[Reference]:
        """Over some of the window's days, with a day to spare."""
        start_s, end_s = (
            midnight_s(day, self.checked.window.zone) for day in (first - 1, last + 2)
        )
        return [reference.between(start_s + 1, end_s) for reference in self.references]


def write_trusted_days(writer: Writer, checked: Checked, is_written: Mask) -> None:
    shares = np.full((len(COMPONENTS), len(is_written)), np.nan)
    for grid in checked.grids:
        np.copyto(shares, _trusted_shares(checked, grid), where=grid.owns)
    columns = dict(zip(COMPONENTS, map(bulk.floats, shares[:, is_written].round(4)), strict=True))
    columns["day"] = bulk.dates(checked.window.days[is_written])
    writer.insert("trusted_day", int(is_written.sum()), columns)


def trusted_shares(writer: Writer, first: int, last: int) -> Floats:
    """By component and day, as stored; NaN where the component was not being recorded."""
    rows = writer.queue.put(writer.job.db.rows, "select_trusted_days", first=first, last=last)
    stored = np.array(rows.result(), float).reshape(-1, 1 + len(COMPONENTS))
    shares = np.full((len(COMPONENTS), last - first + 1), np.nan)
    shares[:, stored[:, 0].astype(np.int64) - first] = stored[:, 1:].T
    return shares


def _trusted_shares(checked: Checked, grid: CadenceGrid) -> Floats:
    sun = grid.irradiance.sun
    bounds = checked.window.day_bounds(sun.times)
    is_expected = grid.expected & sun.daytime
    is_trusted = is_expected & ~np.isnan(grid.usable.values) & ~in_doubt(grid.flags)
    trusted, expected = (
        np.add.reduceat(mask[:, : bounds[-1]], bounds[:-1], axis=1, dtype=float)
        for mask in (is_trusted, is_expected)
    )
    return ratio(trusted, expected)
