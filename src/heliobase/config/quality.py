"""The `[stations.NAME.quality]` table: thresholds, and which failures make a reading unusable."""

from typing import Annotated

from pydantic import AfterValidator, PositiveFloat

from heliobase.catalogue.quality_tests import TEST_NAMES, UNUSABLE_TESTS
from heliobase.config.fields import Duration, Table, one_of
from heliobase.glossary import HOUR_S, MINUTE_S, Component

TestName = Annotated[str, AfterValidator(one_of(TEST_NAMES, "test"))]
Ceiling = tuple[float, float, float]
"""a, b and c of the upper limit a·S·μ^b + c."""


class Limits(Table):
    floor: float
    ghi: Ceiling
    dni: Ceiling
    dhi: Ceiling

    def ceiling(self, component: Component) -> Ceiling:
        return {"ghi": self.ghi, "dni": self.dni, "dhi": self.dhi}[component]


class PhysicalLimits(Limits):
    floor: float = -4.0
    ghi: Ceiling = (1.5, 1.2, 100.0)
    dni: Ceiling = (1.0, 0.0, 0.0)
    dhi: Ceiling = (0.95, 1.2, 50.0)


class RareLimits(Limits):
    floor: float = -2.0
    ghi: Ceiling = (1.2, 1.2, 50.0)
    dni: Ceiling = (0.95, 0.2, 10.0)
    dhi: Ceiling = (0.75, 1.2, 30.0)


class Quality(Table):
    """Irradiances are in W/m². Pairs are for the sun above and below a zenith of 75°."""

    unusable: tuple[TestName, ...] = UNUSABLE_TESTS
    skip: tuple[TestName, ...] = ()
    physical_limit: PhysicalLimits = PhysicalLimits()
    rare_limit: RareLimits = RareLimits()
    night_offset: float = -30.0
    least_ghi: PositiveFloat = 50.0
    closure: tuple[PositiveFloat, PositiveFloat] = (0.08, 0.15)
    diffuse_ratio: tuple[PositiveFloat, PositiveFloat] = (1.05, 1.10)
    kn_limit: PositiveFloat = 1100.0
    kt_limit: PositiveFloat = 1.35
    clear_but_diffuse: PositiveFloat = 0.96
    tracker_off: tuple[float, float] = (0.2, 0.95)
    tracker_stopped: Duration = HOUR_S
    shade_off: Duration = 30 * MINUTE_S
    stuck: Duration = 90 * MINUTE_S
    night_light: PositiveFloat = 20.0
    clock_shift: Duration = 10 * MINUTE_S
    closure_drift: PositiveFloat = 0.04
    outage: Duration = 2 * HOUR_S
    too_dark: PositiveFloat = 1.0
    straight_line: Duration = HOUR_S
    gross_error: PositiveFloat = 0.18
    gain_error: PositiveFloat = 0.045
    off_level: PositiveFloat = 2.0
    shadow: PositiveFloat = 0.1
    reference_mismatch: PositiveFloat = 1.6
    reference_drift: PositiveFloat = 0.045
