"""The declared tables. They are private: users query the views of `views.py`.

Ready for Citus, sharded by station: `station_id` is in every key of a per-station table and is
never updated, and foreign keys point only at the small shared tables. The big ones have none.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from heliobase.glossary import COMPONENTS
from heliobase.store.names import SCHEMA

metadata = sa.MetaData(schema=SCHEMA)
Stamp = sa.DateTime(timezone=True)
Texts = ARRAY(sa.Text)
Columns = list[sa.Column[Any]]


def required(kind: Any, *names: str) -> Columns:
    return [sa.Column(name, kind, nullable=False) for name in names]


def optional(kind: Any, *names: str) -> Columns:
    return [sa.Column(name, kind) for name in names]


def of_each_component(*suffixes: str) -> list[str]:
    return [f"{component}_{suffix}" for suffix in suffixes for component in COMPONENTS]


def per_station(
    name: str, comment: str, *columns: sa.Column[Any], key: tuple[str, ...], unique: bool = True
) -> sa.Table:
    """A table keyed by the station and `key`. Columns go widest first, to waste no padding."""
    keyed = ("station_id", *key)
    index = sa.PrimaryKeyConstraint(*keyed) if unique else sa.Index(f"{name}_key", *keyed)
    station_id = sa.Column("station_id", sa.SmallInteger, nullable=False, autoincrement=False)
    return sa.Table(name, metadata, *columns, station_id, index, comment=comment)


# Shared by all stations.

sa.Table(
    "station",
    metadata,
    sa.Column("id", sa.SmallInteger, sa.Identity(), primary_key=True),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    *optional(JSONB, "state"),
    comment="A station, with the settings its results rest on and the days that are pending.",
)
sa.Table(
    "run",
    metadata,
    sa.Column("id", sa.Integer, sa.Identity(), primary_key=True),
    *required(sa.Text, "command", "version", "configuration", "process"),
    *required(Texts, "stations"),
    *required(Stamp, "started_at"),
    *optional(Stamp, "finished_at"),
    *optional(sa.Text, "outcome"),
    *optional(JSONB, "counts", "errors"),
    comment="A command that could change the archive.",
)
sa.Table(
    "flag",
    metadata,
    sa.Column("bit", sa.Integer, primary_key=True, autoincrement=False),
    *required(sa.Text, "name"),
    comment="The names of the bits in a sample's flags.",
)

# The ledger: what was read, and what the operator decided. Nothing here can be rebuilt.

per_station(
    "file",
    "One version of a file, as read by one source.",
    *required(sa.Integer, "id", "source_number", "first_run_id", "run_id"),
    *required(sa.Text, "path", "member", "tried_settings"),
    *required(sa.Boolean, "is_current"),
    *optional(sa.BigInteger, "disk_bytes", "disk_mtime_ns"),
    *optional(sa.Text, "refusal", "settings", "sha256", "format"),
    *required(sa.BigInteger, "read_bytes"),
    *required(sa.Integer, "step_s", "last_row_line", "settled_rows"),
    *required(sa.Boolean, "is_instant", "is_horizontal"),
    *required(sa.Integer, "lines", "header_lines", "foreign_lines", "waiting_lines"),
    *required(sa.Integer, "rejected_lines"),
    *required(Texts, "warnings"),
    key=("id",),
)
_block = per_station(
    "block",
    "Up to 32 days of one file's rows, exactly as read. See store/blocks.py for the payload.",
    *required(sa.BigInteger, "first_s", "last_s"),
    *required(sa.Integer, "id", "file_id", "run_id", "arrival_run_id", "first_line", "row_count"),
    *optional(sa.Integer, "retired_by_run_id"),
    *required(Texts, "channels", "units", "valued_channels"),
    *required(sa.Boolean, "has_network_flags"),
    *required(sa.LargeBinary, "payload"),
    key=("id",),
)
sa.Index("block_by_time", _block.c.station_id, _block.c.first_s)
sa.Index("block_by_file", _block.c.station_id, _block.c.file_id)
per_station(
    "rejection",
    "A line that could not be read.",
    *required(sa.Integer, "file_id", "line", "run_id"),
    *required(sa.Text, "reason", "text"),
    key=("file_id", "line"),
    unique=False,
)
per_station(
    "mark",
    "The operator's verdict on a period.",
    *required(Stamp, "first_time", "last_time"),
    *required(sa.Integer, "id"),
    *optional(sa.Integer, "withdrawn_by_run_id"),
    *required(sa.Text, "verdict", "reason"),
    *optional(sa.Text, "component"),
    key=("id",),
)
per_station(
    "preference",
    "The operator's choice of a file, or one line of it, in conflicts. The latest wins.",
    *required(sa.BigInteger, "first_s", "last_s"),
    *required(sa.Integer, "id", "file_id"),
    *optional(sa.Integer, "line"),
    key=("id",),
)
per_station(
    "sunshine_fit",
    "A saved curve of daily clearness against relative sunshine.",
    *required(sa.Integer, "month", "days", "run_id"),
    *required(sa.Double, "cv_rmse"),
    *required(sa.Text, "model", "sunshine_source"),
    *required(ARRAY(sa.Double), "knots", "coefficients"),
    key=("month",),
)

# Derived from the ledger and the configuration.

per_station(
    "sample",
    "A row per stamp, with the reading that stands for each component. What would only repeat "
    "`file_id`, `line` or the raw value is NULL, and so are empty flags.",
    *required(Stamp, "time"),
    *optional(sa.Double, *of_each_component("raw", "value")),
    *required(sa.Integer, "file_id", "line"),
    *optional(sa.Integer, *of_each_component("flags", "file_id", "line")),
    *optional(sa.SmallInteger, *of_each_component("network_flag")),
    key=("time",),
)
per_station(
    "conflict",
    "A reading that differs from the one that stands for its time.",
    *required(Stamp, "time"),
    *required(sa.Double, "kept_value", "other_value"),
    *required(sa.Integer, "kept_file_id", "kept_line", "other_file_id", "other_line"),
    *required(sa.Text, "component"),
    key=("time",),
    unique=False,
)
per_station(
    "line_count",
    "What became of a file's rows for one day.",
    *required(sa.Date, "day"),
    *required(sa.Integer, "file_id", "stored", "repeated", "conflicting", "empty"),
    key=("day", "file_id"),
)
per_station(
    "finding",
    "One day's evidence for the faults.",
    *required(Stamp, "time", "end_time"),
    *required(sa.Double, "value"),
    *required(sa.Text, "kind"),
    *optional(sa.Text, "component"),
    key=("time",),
    unique=False,
)
per_station(
    "fault",
    "An episode.",
    *required(Stamp, "time", "end_time"),
    *optional(sa.Double, "magnitude"),
    *required(sa.Text, "kind", "detail"),
    *optional(sa.Text, "component"),
    key=("time",),
    unique=False,
)
per_station(
    "gap",
    "A run of daytime steps without a usable reading.",
    *required(Stamp, "time", "end_time"),
    *required(sa.Integer, "steps", "filled_steps"),
    *required(sa.Text, "component", "cause"),
    *optional(sa.Text, "method", "reason"),
    key=("time", "component"),
)
per_station(
    "estimate",
    "A synthetic value.",
    *required(Stamp, "time"),
    *required(sa.Double, "value", "half_width"),
    *optional(Stamp, "node_1", "node_2", "node_3", "node_4"),
    *required(sa.Integer, "run_id"),
    *required(sa.Text, "component", "method"),
    key=("time", "component"),
)
per_station(
    "hour_total",
    "An hour's energy. A component's columns are NULL while it was not being recorded.",
    *required(Stamp, "time"),
    *optional(sa.Double, *of_each_component("energy", "coverage", "synthetic", "uncertainty")),
    *optional(sa.Boolean, *of_each_component("is_complete")),
    key=("time",),
)
_TOTAL = ("partial_energy", "synthetic_fraction", "uncertainty")
per_station(
    "day_total",
    "A day's energy.",
    *required(sa.Double, "coverage"),
    *optional(sa.Double, "energy", *_TOTAL),
    *required(sa.Date, "day"),
    *required(sa.Text, "component", "method"),
    key=("day", "component"),
)
per_station(
    "month_total",
    "A month's energy.",
    *required(sa.Double, "coverage"),
    *optional(sa.Double, "energy", "scaled_energy", *_TOTAL),
    *required(sa.Date, "day"),
    *required(sa.Integer, "complete_days", "missing_days"),
    *required(sa.Text, "component"),
    key=("day", "component"),
)
per_station(
    "solar_day",
    "A day's geometry and sunshine.",
    *required(sa.Double, "length_h", "extraterrestrial_energy"),
    *optional(sa.Double, "recorded_sunshine_h", "dni_sunshine_h", "recorded_energy"),
    *required(sa.Date, "day"),
    key=("day",),
)
