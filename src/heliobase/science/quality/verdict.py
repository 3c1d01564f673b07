"""The answer of a quality test."""

from typing import NamedTuple

from heliobase.arrays import Mask


class Verdict(NamedTuple):
    """For each step: not tested, or tested and then passed or failed."""

    tested: Mask
    failed: Mask

    @classmethod
    def of(cls, tested: Mask, is_wrong: Mask) -> "Verdict":
        return cls(tested, tested & is_wrong)

    @property
    def passed(self) -> Mask:
        return self.tested & ~self.failed
