"""The gaps, and their estimates."""

import sqlalchemy as sa

from heliobase.store.tables.declaring import (
    Stamp,
    optional,
    per_station,
    required,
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
