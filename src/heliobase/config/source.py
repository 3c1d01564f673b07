"""A source: which files to read, and what the files do not say about themselves."""

from typing import Literal

from pydantic import Field

from heliobase.config.fields import Label, Step, ZoneName
from heliobase.config.period import Period


class Source(Period):
    """One `[[stations.NAME.sources]]` table. Lines outside `from` and `to` are not ours."""

    path: str
    exclude: tuple[str, ...] = ()
    format: str | None = None
    array_id: int | None = None
    columns: dict[str, str | int] = Field(default_factory=dict)
    timezone: ZoneName | None = None
    label: Label | None = None
    step: Step | None = None
    units: str | dict[str, str] | None = None
    direct: Literal["normal", "horizontal"] = "normal"
