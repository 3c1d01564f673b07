"""Writing files, blocks and rejections to the ledger, many at a time."""

from concurrent.futures import Future
from dataclasses import dataclass, field, fields
from typing import Any

from heliobase.formats.batch import Batch
from heliobase.jobs.station_job import StationJob
from heliobase.store.blocks import pack
from heliobase.store.queue import Queue

_FLUSH_BYTES = 4 * 1024**2
_LARGEST_ID = 2**31 - 1


@dataclass
class FileRow:
    """A row of the `file` table."""

    id: int
    path: str
    member: str
    """Empty, or a slash and the name within a zip or workbook."""
    source_number: int
    first_run_id: int
    run_id: int
    is_current: bool = True
    # As last seen on disk, and the settings last tried on it.
    disk_bytes: int | None = None
    disk_mtime_ns: int | None = None
    tried_settings: str = ""
    refusal: str | None = None
    # The last reading that succeeded.
    settings: str | None = None
    sha256: str | None = None
    read_bytes: int = 0
    format: str | None = None
    step_s: int = 0
    is_instant: bool = False
    is_horizontal: bool = False
    last_row_line: int = 0
    settled_rows: int = 0
    """The last line, and the number, of the rows that can no longer change as the file grows."""
    lines: int = 0
    header_lines: int = 0
    foreign_lines: int = 0
    waiting_lines: int = 0
    rejected_lines: int = 0
    warnings: list[str] = field(default_factory=list)
    reference: str | None = None
    """The name of the reference that it belongs to; None for the station's own readings."""

    @property
    def ends_its_lines(self) -> bool:
        """No row was taken from a last line that had no line end."""
        others = self.header_lines + self.foreign_lines + self.waiting_lines + self.rejected_lines
        return self.lines - others == self.settled_rows

    def count(self, batch: Batch) -> None:
        self.format, self.step_s, self.is_instant = batch.format, batch.step_s, batch.instant
        self.header_lines += batch.header_lines
        self.foreign_lines += batch.foreign_lines
        self.waiting_lines += batch.waiting_lines
        self.rejected_lines += len(batch.rejected)
        self.lines += len(batch.lines) + len(batch.rejected)
        self.lines += batch.header_lines + batch.foreign_lines + batch.waiting_lines
        self.warnings += [text for text in batch.warnings if text not in self.warnings]
        if len(batch.lines) and not batch.unterminated:
            self.last_row_line = int(batch.lines[-1])
            self.settled_rows += len(batch.lines)


_SQL_TYPES: dict[object, str] = {int: "int4", bool: "bool", list[str]: "text[]"}
_FILE_COLUMNS = {column.name: _SQL_TYPES.get(column.type, "text") for column in fields(FileRow)}
_FILE_COLUMNS |= dict.fromkeys(("disk_bytes", "disk_mtime_ns", "read_bytes"), "int8")
_BLOCK_COLUMNS = {
    **{"first_s": "int8", "last_s": "int8", "first_line": "int4", "row_count": "int4"},
    **{"channels": "text[]", "valued_channels": "text[]", "has_network_flags": "bool"},
    **{"payload": "bytea", "units": "text[]"},
    **dict.fromkeys(("id", "file_id", "run_id", "arrival_run_id"), "int4"),
}
_REJECTION_COLUMNS = {
    "line": "int4",
    "reason": "text",
    "text": "text",
    "file_id": "int4",
    "run_id": "int4",
}


class LedgerWriter:
    """Buffers new rows, and keeps the stamps of every block that comes or goes."""

    def __init__(self, job: StationJob, queue: Queue) -> None:
        self._job, self._queue, self._db = job, queue, job.db
        self.known = [
            FileRow(**{name: getattr(row, name) for name in _FILE_COLUMNS})
            for row in job.db.rows("select_current_files")
        ]
        last_ids = job.db.row("select_last_ids")
        self._last_file_id: int = last_ids.file
        self.last_block_id: int = last_ids.block
        self._files: dict[int, FileRow] = {}
        self._blocks: list[tuple[Any, ...]] = []
        self._rejections: list[tuple[Any, ...]] = []
        self._buffered_bytes = 0
        self._in_flight: Future[None] | None = None
        self.touched: list[tuple[int, int]] = []

    def new_file_id(self) -> int:
        self._last_file_id += 1
        return self._last_file_id

    def save(self, file: FileRow) -> None:
        self._files[file.id] = file

    def add(self, file_id: int, batch: Batch, arrival_run_id: int) -> None:
        run_id = self._job.run_id
        for block in pack(
            batch.times, batch.lines, batch.values, batch.network_flags, batch.network_doubts
        ):
            self.last_block_id += 1
            units = [batch.units[channel] for channel in block.channels]
            self._blocks.append(
                (*block, units, self.last_block_id, file_id, run_id, arrival_run_id)
            )
            self.touched.append((block.first_s, block.last_s))
            self._buffered_bytes += len(block.payload)
        for rejection in batch.rejected:
            self._rejections.append((*rejection, file_id, run_id))
            self._buffered_bytes += 200 + len(rejection.text)
        if self._buffered_bytes > _FLUSH_BYTES:
            self._flush()

    def drop_new(self, file_id: int, after_block_id: int) -> None:
        """Take back what this run has added for a file."""
        self._flush()
        self._delete(file_id, after_block_id + 1, _LARGEST_ID, after_line=0, of_this_run=True)

    def drop_old(self, file_id: int, last_block_id: int, after_line: int) -> None:
        """Delete a file's earlier rejections, and its earlier blocks past a line."""
        self._delete(file_id, 0, last_block_id, after_line, of_this_run=False)

    def retire_other_versions(self, file: FileRow, first_s: int, last_s: int) -> None:
        """Earlier contents of the same path no longer stand if they cover the same time."""
        self._save_files()
        names = {"path": file.path, "member": file.member, "source_number": file.source_number}
        self.touched += self._queue.put(
            self._db.rows, "retire_overlapping_versions", first_s=first_s, last_s=last_s, **names
        ).result()

    def close(self) -> None:
        self._flush()
        self._save_files()

    def _delete(
        self, file_id: int, first_id: int, last_id: int, after_line: int, of_this_run: bool
    ) -> None:
        put, db = self._queue.put, self._db
        put(db.execute, "delete_rejections", file_id=file_id, of_this_run=of_this_run)
        blocks = {"first_id": first_id, "last_id": last_id, "after_line": after_line}
        self.touched += put(db.rows, "delete_blocks", file_id=file_id, **blocks).result()

    def _flush(self) -> None:
        if self._in_flight:
            self._in_flight.result()  # one batch at most waits for the server
        self._copy("rejection", _REJECTION_COLUMNS, self._rejections)
        self._in_flight = self._copy("block", _BLOCK_COLUMNS, self._blocks)
        self._blocks, self._rejections, self._buffered_bytes = [], [], 0

    def _save_files(self) -> None:
        self._queue.put(self._db.execute, "delete_files", ids=list(self._files))
        self._copy(
            "file", _FILE_COLUMNS, [tuple(vars(row).values()) for row in self._files.values()]
        )
        self._files = {}

    def _copy(self, table: str, types: dict[str, str], rows: list[tuple[Any, ...]]) -> Future[None]:
        own = [(*row, self._job.station_id) for row in rows]
        return self._queue.put(self._db.copy_rows, table, types | {"station_id": "int2"}, own)
