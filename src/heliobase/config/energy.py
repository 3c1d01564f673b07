"""The `[stations.NAME.energy]` table: how far a best total may go beyond the values."""

from heliobase.config.fields import Duration, Table
from heliobase.glossary import DAY_S


class Energy(Table):
    max_outage: Duration = 45 * DAY_S

    @property
    def max_outage_days(self) -> int:
        return self.max_outage // DAY_S
