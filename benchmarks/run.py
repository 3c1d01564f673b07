"""Measure the figures of docs/performance.md side by side, on simulated data: `make bench`."""

import os
import platform
import shutil
import tempfile
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import loading, reading
from benchmarks.archives import Archives
from benchmarks.harness import Rows, Server
from benchmarks.review import review_rows
from heliobase.jobs.setup.simulate import Simulation
from heliobase.store.embedded import EmbeddedServer


class Group(StrEnum):
    LOADING = "loading"
    NIGHTS = "nights"
    SCALE = "scale"
    READING = "reading"
    REVIEW = "review"


def _review_page(archives: Archives) -> Rows:
    config = archives.simulated("reviewed", Simulation(step_s=60, reference=True))
    return review_rows(config, archives.load(config, repeats=1).url)


def main(
    groups: Annotated[list[Group] | None, typer.Argument(help="All, if none is named.")] = None,
    repeats: int = 3,
    stations: Path = Path("../shared/stations"),
) -> None:
    """Each figure is the median of `repeats` whole processes; the largest archives run once."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    measures = {
        Group.LOADING: lambda archives: loading.first_runs(archives, stations),
        Group.NIGHTS: loading.nights,
        Group.SCALE: loading.scale,
        Group.READING: reading.everything,
        Group.REVIEW: _review_page,
    }
    with tempfile.TemporaryDirectory() as name:
        embedded = EmbeddedServer.of(Path(name, "heliobase.toml"))
        try:
            archives = Archives(Path(name), Server(embedded), repeats)
            for group in groups or Group:
                print(f"\n## {group.capitalize()}\n\n| Work | Measured |\n|---|---|", flush=True)
                for work, measured in measures[group](archives):
                    print(f"| {work} | {measured} |", flush=True)
        finally:
            embedded.stop()
            shutil.rmtree(embedded.folder)


if __name__ == "__main__":
    typer.run(main)
