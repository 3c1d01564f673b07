"""Reading heliobase.toml."""

import codecs
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import Field, ValidationError, model_validator

from heliobase.config.fields import Table, suggestion
from heliobase.config.reference import ReferenceFiles
from heliobase.config.station import Station
from heliobase.errors import UsageError


class _Document(Table):
    stations: dict[str, Station] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _neighbours_exist(self) -> Self:
        for name, station in self.stations.items():
            others = [other for other in self.stations if other != name]
            for neighbour in station.neighbours:
                if neighbour not in others:
                    hint = suggestion(neighbour, others) if others else "there is none"
                    raise ValueError(
                        f"stations.{name}.references: {neighbour!r} is not another station; {hint}"
                    )
            names = [it.name for it in station.references if isinstance(it, ReferenceFiles)]
            if shared := set(names) & set(station.neighbours):
                raise ValueError(
                    f"stations.{name}.references: {shared.pop()!r} names files and a station"
                )
        return self


@dataclass(frozen=True)
class Config:
    path: Path
    text: str
    stations: dict[str, Station]

    @property
    def folder(self) -> Path:
        return self.path.parent

    def select(self, names: Sequence[str] | None = None) -> dict[str, Station]:
        """The named stations, or all of them."""
        for name in names or ():
            if name not in self.stations:
                hint = suggestion(name, self.stations)
                raise UsageError(f"{self.path} has no station {name!r}; {hint}")
        if not self.stations:
            raise UsageError(f"{self.path} has no [stations.NAME] table")
        return {name: self.stations[name] for name in names or self.stations}

    def only(self, name: str | None) -> str:
        """The name of the station meant by a command that works on one."""
        names = list(self.select(None if name is None else [name]))
        if len(names) > 1:
            raise UsageError(f"name one station with --station: {', '.join(names)}")
        return names[0]


def load_config(path: Path) -> Config:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise UsageError(
            f"{path} does not exist; name the configuration with --config FILE, "
            "or write one with `heliobase init FOLDER`"
        ) from None
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    try:
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
        document = _Document.model_validate(tomllib.loads(text))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: {error}") from None
    except ValidationError as error:
        raise UsageError(
            "\n".join(f"{path}: {problem}" for problem in problems_in(error))
        ) from None
    return Config(path.resolve(), text, document.stations)


def problems_in(error: ValidationError) -> list[str]:
    problems = []
    for problem in error.errors():
        key = "".join(f"[{at + 1}]" if isinstance(at, int) else f".{at}" for at in problem["loc"])
        message = problem["msg"].removeprefix("Value error, ")
        problems.append(f"{key[1:]}: {message}" if key else message)
    return problems
