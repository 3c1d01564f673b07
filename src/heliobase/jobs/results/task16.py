"""IEA PVPS Task 16's CSV. It has no way to mark an estimate, so it holds usable readings only."""

from datetime import UTC
from pathlib import Path

import pandas as pd
import pyarrow as pa

from heliobase import __version__
from heliobase.errors import UsageError
from heliobase.glossary import MINUTE_S
from heliobase.jobs.results.csv_lines import Dialect
from heliobase.jobs.results.selection import Selection
from heliobase.jobs.results.site_series import SiteSeries

_CLOCK = ("Year", "Month", "Day", "Hour", "Minute")
_VALUES = ("GHI", "DNI", "DIF")
_HEADER = """\
# stationcode {name}
# latitude deg N {station.latitude}
# longitude deg E {station.longitude}
# altitude in m amsl {station.altitude_m:g}
# time stamp (Year Month Day Hour Minute) is in UTC and refers to {moment}
# missing data points in GHI DNI and DIF are noted as empty cells
# usable readings in W/m2 and no estimates; written by Heliobase {version}
"""


def write_task16(selection: Selection, draft: Path) -> int:
    """The number of steps written."""
    dialect, count = Dialect(), 0
    with selection.snapshot(), draft.open("wb") as file:
        site = SiteSeries(selection, "Task 16's layout")
        if site.step_s % MINUTE_S:
            raise UsageError(f"Task 16's layout has no seconds, and the step is {site.step_s}s")
        header = _HEADER.format(
            name=" ".join(site.name.split()),
            station=site.station,
            moment="the instant of the reading" if site.is_instant else "the end of the period",
            version=__version__,
        )
        file.write(header.encode() + dialect.header([*_CLOCK, *_VALUES]))
        for series in site.stretches():
            stamps = pd.to_datetime(series.times, unit="s")
            clock = [getattr(stamps, part.lower()).to_numpy() for part in _CLOCK]
            readings = [
                pa.array(values, mask=pd.isna(values) | is_synthetic)
                for values, is_synthetic in zip(series.values, series.is_synthetic, strict=True)
            ]
            file.write(dialect.lines(pa.table([*clock, *readings], [*_CLOCK, *_VALUES]), UTC))
            count += len(stamps)
    return count
