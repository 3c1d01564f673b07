"""Backups as standard pg_dump archives, and restoring them."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from heliobase.errors import HeliobaseError, UsageError
from heliobase.files import written_atomically
from heliobase.store.accounts import bundled_programs
from heliobase.store.database import Address, Connection, Database
from heliobase.store.names import SCHEMA, SCHEMA_LOCK
from heliobase.store.revisions import refuse_unknown
from heliobase.store.views import VIEW_NAMES

_NOT_ON_OLDER_SERVERS = b"SET transaction_timeout = 0;\n"
"""pg_restore 17 and later start with this, which is all that keeps the schema from 15 and 16."""


def back_up(address: Address, connection: Connection, target: Path) -> None:
    """A consistent snapshot, taken while jobs and queries go on."""
    major = connection.info.server_version // 10000
    pg_dump = next((path for path in _programs("pg_dump") if _major_of(path) >= major), None)
    if pg_dump is None:
        raise HeliobaseError(
            f"backing up PostgreSQL {major} needs a pg_dump of {major} or later on the PATH"
        )
    with written_atomically(target, private=True) as draft:
        options = ["--format=custom", "--no-password", f"--file={draft}", f"--dbname={address.url}"]
        result = subprocess.run([pg_dump, *options], env=_environment(address), capture_output=True)
        if result.returncode:
            raise HeliobaseError(
                f"the backup failed: {result.stderr.decode(errors='replace').strip()}"
            )


def restore(address: Address, db: Database, archive: Path) -> None:
    """All or nothing, into a database that is empty or holds only Heliobase's empty schema."""
    pg_restore = _reader_of(archive)
    if not db.value("try_lock", space=SCHEMA_LOCK, key=0):
        raise HeliobaseError("the database is in use by another Heliobase command")
    ours = ["alembic_version", *VIEW_NAMES]
    has_schema = db.value("has_tables")
    if db.value("has_other_relations", ours=ours, schema=SCHEMA) or (
        has_schema and db.value("has_records")
    ):
        raise HeliobaseError("the database already holds data; restore only into an empty one")
    clearing = (
        f"DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; DROP TABLE IF EXISTS public.alembic_version;"
    )
    reading: list[str | Path] = [
        pg_restore,
        "--no-owner",
        "--no-acl",
        "--file=-",
        archive.resolve(),
    ]
    writing: list[str | Path] = [pg_restore.with_name("psql"), "-Xqw", "--set=ON_ERROR_STOP=1"]
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(reading, stdout=subprocess.PIPE, stderr=errors) as reader,
        subprocess.Popen(
            [*writing, f"--dbname={address.url}"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env=_environment(address),
        ) as writer,
    ):
        assert reader.stdout is not None
        assert writer.stdin is not None
        with suppress(BrokenPipeError):
            writer.stdin.write(f"SET client_min_messages = error; BEGIN; {clearing}\n".encode())
            _pipe(reader.stdout, writer.stdin)
            # Without this line the server rolls everything back.
            if reader.wait() == 0:
                writer.stdin.write(b"\nCOMMIT; ANALYZE;\n")
        writer.stdin.close()
        reader.stdout.close()
        if writer.wait() or reader.wait():
            errors.seek(0)
            told = errors.read().decode(errors="replace").strip()
            raise HeliobaseError(f"the restore failed and changed nothing: {told}")


def _pipe(script: IO[bytes], server: IO[bytes]) -> None:
    server.write(script.read(4096).replace(_NOT_ON_OLDER_SERVERS, b"", 1))
    shutil.copyfileobj(script, server)


def _reader_of(archive: Path) -> Path:
    """A pg_restore that can read the archive, which must be of a schema this Heliobase knows."""
    if not archive.is_file():
        raise UsageError(f"{archive} does not exist")
    told = ""
    for pg_restore in _programs("pg_restore"):
        options = ["--data-only", "--table=alembic_version", "--file=-", str(archive.resolve())]
        result = subprocess.run([pg_restore, *options], capture_output=True, text=True)
        if result.returncode == 0:
            revision = re.search(r"FROM stdin;\n(\w+)\n", result.stdout)
            if revision is None:
                raise HeliobaseError(f"{archive} is not a backup of a Heliobase database")
            refuse_unknown(revision[1], str(archive))
            return pg_restore
        told = result.stderr.strip()
    raise HeliobaseError(
        f"{archive} cannot be read: {told}. If a later PostgreSQL wrote it, "
        "put that version's pg_restore and psql on the PATH"
    )


def _programs(name: str) -> Iterator[Path]:
    """The system's first: it speaks TLS, and older tools can read what it writes."""
    if found := shutil.which(name):
        yield Path(found)
    yield bundled_programs() / name


def _major_of(program: Path) -> int:
    told = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    match = re.search(r"\) (\d+)", told)
    return int(match[1]) if match else 0


def _environment(address: Address) -> dict[str, str]:
    """Unlike its arguments, a process's environment is hidden from other users."""
    return {**os.environ, **({"PGPASSWORD": address.password} if address.password else {})}
