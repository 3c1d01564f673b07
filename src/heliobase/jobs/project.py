"""A configuration and the database that goes with it."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from heliobase.config.file import Config, load_config
from heliobase.errors import HeliobaseError
from heliobase.store import location
from heliobase.store.database import (
    Address,
    Connection,
    Database,
    explained_errors,
    use_private_schema,
)
from heliobase.store.embedded import EmbeddedServer
from heliobase.store.locks import schema_shared
from heliobase.store.names import SCHEMA
from heliobase.store.revisions import known_revisions, revision_of

log = logging.getLogger(__name__)

DEFAULT_CONFIG = Path("heliobase.toml")
URL_VARIABLE = "HELIOBASE_DATABASE_URL"


class Project:
    """Reads the configuration and reaches the database only when they are needed."""

    def __init__(self, config_path: Path = DEFAULT_CONFIG, url: str | None = None) -> None:
        self.config_path = config_path
        self._url = url or os.environ.get(URL_VARIABLE) or None

    @cached_property
    def config(self) -> Config:
        return load_config(self.config_path)

    @cached_property
    def embedded(self) -> EmbeddedServer | None:
        if self._url:
            return None
        # An existing server can be stopped or backed up even while its configuration is broken.
        if not location.existing_folder(self.config_path.resolve()):
            self.config  # noqa: B018
        return EmbeddedServer.of(self.config_path.resolve())

    @cached_property
    def address(self) -> Address:
        return self.embedded.address if self.embedded else Address(self._url or "")

    @contextmanager
    def connect_as_is(self) -> Iterator[Connection]:
        """Whatever schema the database has."""
        with explained_errors(), (self.embedded or self.address).connect() as connection:
            yield connection

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """With the current schema. The embedded database is brought to it; another is refused."""
        with self.connect_as_is() as connection:
            found, needed = revision_of(connection), known_revisions()[-1]
            if found != needed and self.embedded:
                self.upgrade(connection)
            elif found != needed:
                has = f"schema {found}, not {needed}" if found else "no Heliobase schema"
                raise HeliobaseError(f"{self.address.url} has {has}; run `heliobase db upgrade`")
            yield connection

    @contextmanager
    def database(self) -> Iterator[Database]:
        """For reading the public views."""
        with self.connect() as connection:
            yield use_private_schema(connection)

    @contextmanager
    def store(self) -> Iterator[Database]:
        """For work on the private tables. No migration runs until it is done."""
        with self.database() as db:
            if not db.value("may_use_schema", schema=SCHEMA):
                raise HeliobaseError("permission denied: this command needs the ingest role")
            with schema_shared(db):
                yield db

    def stop_embedded(self) -> bool:
        """Whether it was running. Creates nothing."""
        folder = location.existing_folder(self.config_path.resolve())
        return folder is not None and EmbeddedServer(folder).stop()

    def upgrade(self, connection: Connection, target: str = "head") -> None:
        from heliobase.store.migrate import migrate

        self.back_up_before_upgrade(connection)
        migrate(self.address, target)

    def back_up_before_upgrade(self, connection: Connection) -> None:
        """An external server has an admin to see to its backups; the embedded one has only us."""
        from heliobase.store.backup import back_up

        found = revision_of(connection)
        if self.embedded and found not in (None, known_revisions()[-1]):
            target = self.embedded.folder / f"schema-{found}-{datetime.now(UTC):%Y%m%dT%H%M%S}.dump"
            back_up(self.address, connection, target)
            log.info("backed up the embedded database to %s before upgrading it", target)
