"""The real stations that the estimators are fitted and scored on, read without a database."""

from datetime import date
from pathlib import Path

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.catalogue.quality_tests import FLAG_BITS
from heliobase.config.file import Config, load_config
from heliobase.config.period import stamp_bounds
from heliobase.formats.batch import ReadOptions
from heliobase.formats.lines.unpack import Document
from heliobase.formats.reader import read_document
from heliobase.glossary import COMPONENTS, DAY_S, HOUR_S
from heliobase.science.geometry import sun_over
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality.flags import flag_readings, with_unusable_bit

SOUND_FROM = {
    "hanford": None,
    "seattle": date(2021, 11, 1),
    "cachoeira": date(2017, 8, 1),
    "payerne": None,
    "brasilia": None,
    "temixco": None,
}
"""Each station, and the day from which its readings are sound."""
SCORED_FROM = {
    "hanford": None,
    "seattle": date(2022, 3, 1),
    "cachoeira": date(2017, 8, 1),
    "payerne": None,
}
"""Those whose three sensors are good enough to score estimates against."""


def load_stations(folder: Path) -> Config:
    return load_config(folder / "heliobase.toml")


def usable_scene(config: Config, name: str, first: date | None) -> Irradiance:
    """A station's usable readings from a day on, at its own step."""
    station = config.stations[name]
    low, _ = stamp_bounds(first, None, station.zone)
    batches = [
        batch.rows(batch.times >= low)
        for source in station.sources
        for path in sorted(config.folder.glob(source.path))
        for batch in read_document(
            Document(path), ReadOptions(source, station.zone, station.label, station.step)
        )
    ]
    stamps = np.concatenate([batch.times for batch in batches])
    start, end = stamps.min() // DAY_S * DAY_S - DAY_S, stamps.max() // HOUR_S * HOUR_S + DAY_S
    times = np.arange(start + station.step, end + 1, station.step)
    values = np.full((3, len(times)), np.nan)
    for batch in reversed(batches):
        for component, column in batch.values.items():
            known = ~np.isnan(column)
            at = np.searchsorted(times, batch.times[known])
            values[COMPONENTS.index(component), at] = column[known]
    sun = sun_over(station, times, station.step)
    flags = with_unusable_bit(
        flag_readings(Irradiance(sun, values), station.quality), station.quality
    )
    return _without_empty_days(
        Irradiance(sun, np.where(flags & FLAG_BITS["unusable"], np.nan, values))
    )


def averaged(irradiance: Irradiance, step_s: int) -> Irradiance:
    """The irradiance as a logger with a longer step would have recorded it."""
    count = step_s // irradiance.sun.step_s
    times: Ints = irradiance.sun.times[count - 1 :: count]
    values: Floats = irradiance.values[:, : len(times) * count].reshape(3, -1, count).mean(axis=2)
    return Irradiance(sun_over(irradiance.sun.site, times, step_s), values)


def _without_empty_days(irradiance: Irradiance) -> Irradiance:
    """Years between files only slow things down. Whole UTC days go, so the grid stays in step."""
    sun = irradiance.sun
    day = (sun.times - 1) // DAY_S
    days = np.unique(day[~np.isnan(irradiance.values).all(axis=0)])
    kept = np.isin(day, np.concatenate([days - 1, days, days + 1]))
    return Irradiance(sun_over(sun.site, sun.times[kept], sun.step_s), irradiance.values[:, kept])
