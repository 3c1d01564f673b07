"""Working out stations and sources from a folder of files, for `init`."""

import logging
import re
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from heliobase.config.fields import parse_zone, standard_offset_s
from heliobase.config.source import Source
from heliobase.errors import RefusedFileError, UsageError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.header.columns import candidates_by_name, words_of
from heliobase.formats.layout import Place
from heliobase.formats.lines.unpack import Document, members_of
from heliobase.formats.preview import Preview, preview
from heliobase.glossary import COMPONENTS, DAY_S, HOUR_S
from heliobase.science import column_guess
from heliobase.science.geometry import Location, sun_over

log = logging.getLogger(__name__)

_SURVEYS_KEPT = 3
_SAME_SITE_DEG = 0.1
_HAS_OWN_COLUMNS = ("sonda", "inmet", "bsrn", "pangaea", "surfrad", "solrad", "srml")


@dataclass
class Given:
    """What the user has said of the station, and a way to ask for the rest."""

    ask: Callable[[str], float]
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    timezone: str | None = None


@dataclass
class DraftSource:
    """Files that share a layout."""

    files: list[Path] = field(default_factory=list)
    surveys: list[Preview] = field(default_factory=list)
    """Of the longest files."""
    columns: dict[str, str | int] = field(default_factory=dict)
    columns_note: str | None = None
    timezone: str | None = None
    """Set where the sun shows the clock to be UTC rather than the station's."""

    @property
    def sample(self) -> Preview:
        return self.surveys[0]

    def add(self, path: Path, found: Preview) -> None:
        insort(self.files, path)
        insort(self.surveys, found, key=lambda one: -len(one.times))
        del self.surveys[_SURVEYS_KEPT:]


@dataclass
class DraftStation:
    name: str
    site: Location
    site_note: str
    timezone: str
    timezone_note: str
    step_s: int
    sources: list[DraftSource]


def draft_stations(
    files: list[Path], folder: Path, settings: Source, given: Given
) -> tuple[list[DraftStation], dict[Path, str]]:
    """A station for each site that the headers name, and why any file cannot be read."""
    groups: dict[Place | None, dict[object, DraftSource]] = defaultdict(
        lambda: defaultdict(DraftSource)
    )
    refusals: dict[Path, str] = {}

    def take(path: Path, settings: Source) -> None:
        try:
            found = _first_chunk(path, settings)
        except RefusedFileError as error:
            refusals[path] = str(error)
            return
        refusals.pop(path, None)
        place = found.parser.layout.place
        place = next((known for known in groups if _is_same_site(known, place)), place)
        groups[place][_layout_key(found)].add(path, found)

    for path in files:
        take(path, settings)
    # A file of one day may not show whether its dates are day-first, but its neighbours do.
    sources = [source for own in groups.values() for source in own.values()]
    if (
        len(orders := {one.sample.parser.layout.calendar.date_order for one in sources} - {None})
        == 1
    ):
        agreed = settings.model_copy(update={"date_order": orders.pop()})
        for path in list(refusals):
            take(path, agreed)
    for path, reason in refusals.items():
        log.warning("%s: left out: %s", path, reason)
    if not groups:
        raise UsageError(f"{folder} holds no file of readings that can be read")
    if len(groups) == 2 and None in groups:  # the other files are taken to be of the one site
        unplaced = groups.pop(None)
        next(iter(groups.values())).update(unplaced)
    stations = []
    for place, alike in groups.items():
        own = given if len(groups) == 1 or place is None else Given(given.ask)
        stations.append(_station(place, list(alike.values()), folder, own))
    return stations, refusals


def _first_chunk(path: Path, settings: Source) -> Preview:
    document = Document(path, members_of(path, settings.sheet)[0])
    found = preview(document, ReadOptions(settings), to_the_end=False)
    if not len(found.times):
        raise RefusedFileError(found.rejections[0].reason if found.rejections else "no readings")
    return found


def _is_same_site(one: Place | None, other: Place | None) -> bool:
    if one is None or other is None:
        return False
    return (
        max(abs(one.latitude - other.latitude), abs(one.longitude - other.longitude))
        < _SAME_SITE_DEG
    )


def _layout_key(found: Preview) -> object:
    parser, layout = found.parser, found.parser.layout
    if parser.format in _HAS_OWN_COLUMNS:
        return parser.format, parser.step_s
    named = tuple(
        sorted((key, layout.names[at]) for key, at in found.channels.items() if layout.names)
    )
    shape = named or (layout.width, tuple(layout.names))
    return parser.format, parser.step_s, layout.array_id, layout.calendar.date_order, shape


def _station(
    place: Place | None, sources: list[DraftSource], folder: Path, given: Given
) -> DraftStation:
    def known(name: str, fallback: float | None = None) -> float:
        values = (getattr(given, name), getattr(place, name, None), fallback)
        stated: list[float] = [value for value in values if value is not None]
        return stated[0] if stated else given.ask(name)

    site = Location(known("latitude"), known("longitude"), known("altitude", 0.0))
    if abs(site.latitude) > 90 or abs(site.longitude) > 180:
        raise UsageError("the latitude must lie within ±90 and the longitude within ±180")
    offsets = [_clock_offset_h(source, site) for source in sources]
    timezone, timezone_note = _timezone(place, site, given, offsets)
    for source, offset_h in zip(sources, offsets, strict=True):
        own_h = standard_offset_s(parse_zone(timezone)) / HOUR_S
        if offset_h == 0 and abs(own_h) >= 2:
            source.timezone = "UTC"
        _choose_columns(source, site, 0.0 if source.timezone else own_h)
    steps: Counter[int] = Counter()
    for source in sources:
        steps[source.sample.parser.step_s or HOUR_S] += len(source.files)
    name = given.name or "_".join(
        words_of((place.name if place else "") or folder.resolve().name).split()
    )
    return DraftStation(
        name or "station",
        site,
        "from the files' header" if place and given.latitude is None else "as given",
        timezone,
        timezone_note,
        min(steps, key=lambda step: (step == DAY_S, -steps[step])),
        sources,
    )


def _clock_offset_h(source: DraftSource, site: Location) -> int | None:
    """How far ahead of UTC the sun shows a clock to be, unless the format says what it is."""
    found = source.sample
    if found.parser.layout.zone or found.parser.options.source.timezone:
        return None
    noon_s = column_guess.noon_on_clock_s(found.times, column_guess.light_columns(found.columns))
    if noon_s is None:
        return None
    sun = sun_over(site, found.times[:1], 0, instant=True)
    solar_ahead_s = float(sun.solar_days[0] * DAY_S - found.times[0])
    return round((noon_s - (found.parser.step_s or 0) / 2 - DAY_S / 2 + solar_ahead_s) / HOUR_S)


def _timezone(
    place: Place | None, site: Location, given: Given, offsets: list[int | None]
) -> tuple[str, str]:
    if given.timezone:
        return given.timezone, "as given"
    by_longitude = round(site.longitude / 15)
    seen = [
        hours for hours in offsets if hours is not None and abs(hours - site.longitude / 15) < 2
    ]
    if place and place.utc_offset_h is not None:
        hours, note = round(place.utc_offset_h), "from the files' header"
    elif seen:
        hours, note = seen[0], "GUESS, from when the readings see the sun"
    else:
        hours, note = by_longitude, "GUESS, from the longitude"
    return f"{hours:+03}:00", note


def _choose_columns(source: DraftSource, site: Location, clock_offset_h: float) -> None:
    found = source.sample
    parser, layout = found.parser, found.parser.layout
    if parser.format in _HAS_OWN_COLUMNS:
        return
    allowed = ("sunshine", "ghi") if parser.step_s == DAY_S else COMPONENTS
    named = candidates_by_name(layout.names, layout.units)
    chosen = {key: named[key][0] for key in allowed if key in named}
    if chosen:
        is_plain = all(re.match(key, layout.names[at], re.IGNORECASE) for key, at in chosen.items())
        source.columns_note = None if is_plain else "GUESS, from the columns' names"
    elif parser.step_s != DAY_S:
        shift_s = 0 if layout.zone else int(clock_offset_h * HOUR_S)
        guesses = (
            column_guess.guess_components(
                sun_over(site, np.asarray(one.times - shift_s), parser.step_s or HOUR_S),
                column_guess.light_columns(one.columns),
            )
            for one in source.surveys
        )
        chosen = max(guesses, key=len)
        source.columns_note = "GUESS, from how the columns follow the sun and satisfy closure"
    names = layout.names
    source.columns = {
        key: names[at] if names and names[at] and names.count(names[at]) == 1 else at + 1
        for key, at in chosen.items()
    }
