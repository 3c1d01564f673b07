"""The simulated archives, and the measurements that several groups are compared with."""

import sys
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Cost, Server, heliobase, middle_of, timed
from heliobase.jobs.setup.simulate import Simulation, simulate

STATION = "botucatu_simulated"


class Loaded(NamedTuple):
    config: Path
    url: str
    cost: Cost
    """Of the first run."""


class Archives:
    def __init__(self, folder: Path, server: Server, repeats: int) -> None:
        self.folder, self.server, self.repeats = folder, server, repeats

    def simulated(self, name: str, plan: Simulation) -> Path:
        simulate(self.folder / name, plan)
        return self.folder / name / "heliobase.toml"

    def load(self, config: Path, *options: str, repeats: int | None = None) -> Loaded:
        """The database lasts until the next one is made."""
        urls = []

        def once() -> Cost:
            urls.append(self.server.new_database())
            return heliobase(config, urls[-1], "run", *options)

        cost = middle_of(repeats or self.repeats, once)
        return Loaded(config, urls[-1], cost)

    @cached_property
    def usual(self) -> Loaded:
        """Twelve years in monthly files. To be read, and left as it is."""
        loaded = self.load(self.simulated("usual", Simulation()))
        self.server.keep_newest()
        return loaded

    @cached_property
    def plain_script(self) -> Cost:
        command = (sys.executable, Path(__file__).with_name("plain_script.py"))
        folder = self.usual.config.parent
        return middle_of(
            self.repeats, lambda: timed(*command, folder, self.server.new_database(False))
        )
