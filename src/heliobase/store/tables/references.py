"""The values of the references that are read from files."""

import sqlalchemy as sa

from heliobase.glossary import COMPONENTS
from heliobase.store.tables.declaring import Stamp, optional, per_station, required

per_station(
    "reference_sample",
    "A row per stamp of a reference, in W/m².",
    *required(Stamp, "time"),
    *optional(sa.Double, *COMPONENTS),
    *required(sa.Integer, "step_s", "file_id", "line"),
    *required(sa.Text, "reference"),
    key=("time",),
    unique=False,
)
