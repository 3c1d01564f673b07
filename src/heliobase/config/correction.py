"""The `[stations.NAME.correct]` table: which estimators may fill gaps, and how long a gap."""

from typing import Annotated

from pydantic import AfterValidator

from heliobase.catalogue.estimators import DEFAULT_METHODS, ESTIMATORS, METHODS
from heliobase.config.fields import Duration, Table, one_of
from heliobase.glossary import DAY_S, HOUR_S


def _within_a_day(seconds: int) -> int:
    if seconds > DAY_S:
        raise ValueError(
            "must be a day or less, since a gap ends at sunset; leave it out for any length"
        )
    return seconds


GapLength = Annotated[Duration, AfterValidator(_within_a_day)]


class Correction(Table):
    methods: tuple[Annotated[str, AfterValidator(one_of(METHODS, "method"))], ...] = DEFAULT_METHODS
    max_gap: GapLength | None = None
    """If unset, the methods that need no edge fill any length, and the others six hours."""
    max_lagrange_gap: GapLength = HOUR_S
    max_closure_gap: GapLength = DAY_S

    @property
    def short_gap_s(self) -> int:
        """The longest gap that is filled from its edges."""
        return self.max_gap or 6 * HOUR_S

    def longest_gap_s(self, method: str) -> int:
        """A gap lies within one daylight, so two days stand for any length."""
        own = {"closure": self.max_closure_gap, "lagrange": self.max_lagrange_gap}
        if ESTIMATORS[method].needs_no_edge:
            return self.max_gap or 2 * DAY_S
        return own.get(method, self.short_gap_s)
