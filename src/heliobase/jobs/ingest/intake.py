"""Bringing the ledger up to date with the disk and the configuration: the first step of a run."""

from collections.abc import Sequence

from heliobase.jobs.ingest import discovery
from heliobase.jobs.project import Project
from heliobase.jobs.station_job import StationJob


def take_in(job: StationJob, ingests: bool, reread: Sequence[str] = ()) -> None:
    """The numeric libraries are imported only once there is something for them to do."""
    if ingests and (changed := discovery.changed_files(job, reread)):
        from heliobase.jobs.ingest.versions import ingest

        ingest(job, changed)


def refuse_unknown_files(
    project: Project, stations: Sequence[str] | None, words: Sequence[str]
) -> None:
    discovery.refuse_unknown_files(project.config, stations, words)
