"""The versions of files that a user means by a word."""

from collections.abc import Sequence
from typing import Any

from heliobase.errors import UsageError
from heliobase.jobs.ingest.discovery import Named, spellings_of
from heliobase.jobs.project import Project


def versions_named(project: Project, word: str, stations: Sequence[str] | None) -> list[Any]:
    """By a file's name; else by a file_id; else by a folder or a glob. Oldest first."""
    with project.database() as db:
        rows = db.rows("select_versions", names=list(stations) if stations else None)
    # A name as it is stored goes before one from the current folder.
    for way in spellings_of(project.config, word):
        if found := [row for row in rows if way in (row.file, row.path)]:
            return found
    if word.isdecimal() and (found := [row for row in rows if row.file_id == int(word)]):
        if len(found) > 1:
            raise UsageError(f"several stations have a file_id {word}; name one with --station")
        return found
    named = Named(project.config, [word])
    if found := [row for row in rows if row.path in named]:
        return found
    raise UsageError(f"{word} has not been loaded; see `heliobase files`")
