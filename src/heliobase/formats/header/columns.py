"""Finding the columns of readings, and their units, in a header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from heliobase.config.fields import suggestion
from heliobase.errors import RefusedFileError
from heliobase.formats.header.head import plain_name
from heliobase.glossary import CLOCK_ROLES
from heliobase.units import UNITS, unit_named

_BRACKETED = re.compile(r"[\[({\uff08\uff3b]([^\])}\uff09\uff3d]*)[\])}\uff09\uff3d]")
_NAMED = {
    "ghi": r"\b(ghi|glo|glob|global|globale|swd|gh|slr|srad|fg strahl|sw in|solar rad(iation)?)\b",
    "dni": r"\b(dni|dir|direct|direta|directa|directe|direkt|beam|bni|bn|nip)\b",
    "dhi": r"\b(dhi|dif|diff|diffuse|difusa|diffus|dfhi|dh)\b",
    "sunshine": r"\b(sunshine|sun hours|insolacao|insolacion|brilho|heliofania|sd strahl|ssd)\b",
}
_NOT_A_MEAN = (
    r"\b(std|sd(?! strahl)|stdev|dev|min|max|flag|qc|qf|temp|wind|vento|wd|uv|uva|uvb|par|lux"
    r"|hi|high|peak|lo|low|m(ax|in)im(um|[ao])|maxi|mini|deviation|stddev|sigma|desvio|dqc|quality"
    r"|uncert(ainty)?|source|net|pot|toa|reflected|upwelling|lw|longwave"
    r"|ppfd?|quantum|photons?|illum(inance)?|(ac)?cumulat(ed|ive)"
    r"|calc|calculated|est|estimated|modell?ed|model|derived|era|f$"
    r"|tilt|tilted|poa|clear|clearsky|relative)\b"
)
_NOT_LEVEL = r"\b(norm(al)?|inclin\w+|vert(ical)?)\b"
_OF_TIME = r"dat[aeu]|time|stamp|hour|hora|zeit|fecha|heure|\b(day|dia|ts|t|utc|[a-z]st|when)\b"


def words_of(name: str) -> str:
    """A name as lower-case words: "I_gloAvg" gives "i glo avg"."""
    text = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", text)).lower()


def matches_of(wanted: str, names: Sequence[str]) -> list[int]:
    """The columns with that name: exactly, else up to case and spacing, else less their units."""
    for spelling in (str, plain_name, lambda name: plain_name(_BRACKETED.sub("", name))):
        key = spelling(wanted)
        if key and (found := [at for at, name in enumerate(names) if spelling(name) == key]):
            return found
    return []


def locate(
    columns: Mapping[str, str | int], names: Sequence[str], line: int | None
) -> tuple[dict[str, int], dict[str, int]]:
    """A source's `columns` as positions from 0: those of the clock, and those of readings."""
    found = {key: _position(key, column, names, line) for key, column in columns.items()}
    return (
        {key: at for key, at in found.items() if key in CLOCK_ROLES},
        {key: at for key, at in found.items() if key not in CLOCK_ROLES},
    )


def _position(key: str, column: str | int, names: Sequence[str], line: int | None) -> int:
    if isinstance(column, int):
        return column - 1
    if not names:
        raise RefusedFileError(f"no header names {column!r}; give {key}'s position instead")
    found = matches_of(column, names)
    if not found:
        hint = suggestion(column, filter(None, names[:60]))
        raise RefusedFileError(f"the header has no column {column!r} for {key}; {hint}", line)
    if len(found) > 1:
        raise RefusedFileError(f"two columns are named {column!r}; give {key}'s position", line)
    return found[0]


def may_be_mean(name: str) -> bool:
    """False for an extreme, a deviation, a code, a computed value or another quantity."""
    described = _BRACKETED.sub(lambda it: "" if unit_named(it[1]) else it[0], name)
    return not re.search(_NOT_A_MEAN, words_of(re.sub(r"(?i)calc", " calc", described)))


def candidates_by_name(names: Sequence[str], units: Mapping[int, str]) -> dict[str, list[int]]:
    """For each channel, the columns whose names suggest it; voltages only if there is no other."""
    words = [words_of(_BRACKETED.sub("", name)) for name in names]
    candidates = {}
    for channel, pattern in _NAMED.items():
        found = [
            at
            for at, text in enumerate(words)
            if re.search(pattern, text)
            and may_be_mean(names[at])
            and (channel == "dni" or not re.search(_NOT_LEVEL, text))
        ]
        converted = [at for at in found if UNITS[units.get(at, "W/m2")].kind != "voltage"]
        if found:
            candidates[channel] = converted or found
    return candidates


def channels_named_in(text: str) -> list[str]:
    words = words_of(text)
    return [channel for channel, pattern in _NAMED.items() if re.search(pattern, words)]


def may_name_time(name: str) -> bool:
    """Whether a column of stamps could have this name, or none."""
    return not name or re.search(_OF_TIME, words_of(name)) is not None
