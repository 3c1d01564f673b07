"""One component's gaps on a grid of steps, and an estimator's answer for them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask, members_of_runs, runs_of
from heliobase.science.irradiance import Irradiance

NO_NODE = -1


class Guess(NamedTuple):
    """For each step of the gaps; `values` is NaN where the method does not apply."""

    values: Floats
    nodes: Ints
    """Shape (gaps, 4): the readings that the estimate is anchored to, or `NO_NODE`."""
    half_widths: Floats
    """Of the 95% interval."""


@dataclass(frozen=True)
class Gaps:
    """Runs of daytime steps, in order, in which a component has no usable reading."""

    irradiance: Irradiance
    row: int
    starts: Ints
    stops: Ints

    @classmethod
    def where(cls, irradiance: Irradiance, row: int, is_wanted: Mask) -> "Gaps":
        missing = is_wanted & irradiance.sun.daytime & np.isnan(irradiance.values[row])
        return cls(irradiance, row, *runs_of(missing))

    def only(self, which: Mask) -> "Gaps":
        return Gaps(self.irradiance, self.row, self.starts[which], self.stops[which])

    @property
    def lengths_s(self) -> Ints:
        return (self.stops - self.starts) * self.irradiance.sun.step_s

    @cached_property
    def _members(self) -> tuple[Ints, Ints]:
        return members_of_runs(self.starts, self.stops)

    @property
    def steps(self) -> Ints:
        """The index of every step in the gaps."""
        return self._members[0]

    @property
    def gap_of_step(self) -> Ints:
        return self._members[1]

    @cached_property
    def edges(self) -> Ints:
        """Shape (gaps, 2): the readings just before and after, or `NO_NODE` at night."""
        edges = np.stack([self.starts - 1, self.stops], axis=1)
        return np.where(np.isnan(by_day(self.irradiance, edges)[self.row]), NO_NODE, edges)

    @cached_property
    def edge_nodes(self) -> Ints:
        return np.pad(self.edges, ((0, 0), (1, 1)), constant_values=NO_NODE)

    @cached_property
    def places(self) -> Floats:
        """How far each step is from the edge before its gap to the edge after it, 0 to 1."""
        starts, stops = self.starts[self.gap_of_step], self.stops[self.gap_of_step]
        return (self.steps - starts + 1) / (stops - starts + 1)


def by_day(irradiance: Irradiance, indices: Ints) -> Floats:
    """All three components at `indices`; NaN at night and off the grid."""
    inside = np.clip(indices, 0, len(irradiance.sun.times) - 1)
    values = irradiance.values.take(inside, axis=1)
    values[:, (inside != indices) | ~irradiance.sun.daytime[inside]] = np.nan
    return values
