"""Instrument history: what was mounted when, and how its readings are to be corrected."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, model_validator

from heliobase.config.fields import Offset, Table
from heliobase.config.period import Period
from heliobase.glossary import Component

DayOfYear = Annotated[int, Field(ge=1, le=366)]


class Calibration(Period):
    """W/m² = reading × `factor`; a voltage is first divided by `sensitivity`, µV per W/m²."""

    component: Component
    sensor: str | None = None
    factor: PositiveFloat = 1.0
    sensitivity: PositiveFloat | None = None


class ClockCorrection(Period):
    """`offset` is added to the stamps of the period, which is given by the logger's own clock."""

    offset: Offset


class NotInstalled(Period):
    """The component was not being measured: its readings are ignored and make no gap."""

    component: Component


class RingFactors(Table):
    """A row of a station's own table: one factor, or four by sky class from cloudy to clear."""

    day: DayOfYear
    factor: PositiveFloat | Annotated[tuple[PositiveFloat, ...], Field(min_length=4, max_length=4)]


class ShadowRing(Period):
    """Diffuse measured under a ring: Drummond's `width` and `radius`, or a table of `factors`."""

    width: PositiveFloat | None = None
    radius: PositiveFloat | None = None
    factors: tuple[RingFactors, ...] = ()

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        sizes = [size for size in (self.width, self.radius) if size is not None]
        if len(sizes) != (0 if self.factors else 2):
            raise ValueError("give either 'width' and 'radius', or 'factors'")
        if sizes and sizes[0] >= sizes[1]:
            raise ValueError("'width' must be less than 'radius', in the same unit")
        return self
