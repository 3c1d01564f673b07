"""What an estimator is asked."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.config.correction import Correction
from heliobase.science.estimators.gaps import Gaps, Guess
from heliobase.science.estimators.neural_net import Models
from heliobase.science.estimators.sky_index import IndexCarrier


@dataclass(frozen=True)
class Request:
    """One component's gaps, and what the estimators share in filling them."""

    gaps: Gaps
    settings: Correction
    allowed: list[str]
    models: Models

    @cached_property
    def carried(self) -> Guess:
        """The clear-sky index, carried in from the edges.

        It heeds the components that survive only if a method that does so is allowed.
        """
        uses_others = bool({"closure", "decomposition"} & set(self.allowed))
        return IndexCarrier(self.gaps).estimate(self.models, uses_others)

    def with_interval(self, values: Floats, nodes: Ints) -> Guess:
        """An interpolation borrows the index's interval, widened by how far the two are apart."""
        apart = values - self.carried.values
        return Guess(values, nodes, np.hypot(self.carried.half_widths, 1.3 * apart))
