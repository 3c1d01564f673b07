"""The `[stations.NAME.correct]` table: which estimators may fill gaps, and how long a gap."""

from heliobase.config.fields import Duration, Table
from heliobase.glossary import HOUR_S

METHODS = ("lagrange", "closure", "decomposition", "clearsky", "linear")


class Correction(Table):
    methods: tuple[str, ...] = ("lagrange", "closure", "decomposition", "clearsky")
    max_gap: Duration = 6 * HOUR_S
    max_lagrange_gap: Duration = HOUR_S
