"""The `[stations.NAME.quality]` table: thresholds, and which failures make a reading unusable."""

from heliobase.config.fields import Table


class Quality(Table):
    unusable: tuple[str, ...] = ("physical_limit",)
