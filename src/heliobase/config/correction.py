"""The `[stations.NAME.correct]` table: which estimators may fill gaps, and how long a gap."""

from typing import Annotated

from pydantic import AfterValidator

from heliobase.catalogue.estimators import DEFAULT_METHODS, METHODS
from heliobase.config.fields import Duration, Table, one_of
from heliobase.glossary import DAY_S, HOUR_S


def _within_a_day(seconds: int) -> int:
    if seconds > DAY_S:
        raise ValueError("must be a day or less: no gap is filled across a night")
    return seconds


GapLength = Annotated[Duration, AfterValidator(_within_a_day)]


class Correction(Table):
    methods: tuple[Annotated[str, AfterValidator(one_of(METHODS, "method"))], ...] = DEFAULT_METHODS
    max_gap: GapLength = 6 * HOUR_S
    max_lagrange_gap: GapLength = HOUR_S
    max_closure_gap: GapLength = DAY_S

    def longest_gap_s(self, method: str) -> int:
        own = {"closure": self.max_closure_gap, "lagrange": self.max_lagrange_gap}
        return own.get(method, self.max_gap)
