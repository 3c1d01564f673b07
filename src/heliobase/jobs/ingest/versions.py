"""Reading changed files into the ledger.

A file is known by the hash of its unpacked content:

- the same content under a new name is a rename;
- content that starts with what was read before has grown, and only its new lines are added;
- the same content under new settings is read again, in place of the earlier reading;
- anything else is a new version, read beside the old one. It may be an edit, but it may as well be
  a logger writing new days under an old name, so nothing is removed unless the operator asks.
"""

import hashlib
import logging
from collections import defaultdict
from dataclasses import replace

from heliobase.config.reference import ReferenceFiles
from heliobase.errors import RefusedFileError
from heliobase.formats.batch import Growth, ReadOptions, Rejection
from heliobase.formats.lines.text import chunks_of
from heliobase.formats.lines.unpack import Document, members_of
from heliobase.formats.reader import read_document
from heliobase.jobs.ingest.discovery import Found, printable
from heliobase.jobs.ingest.ledger import FileRow, LedgerWriter
from heliobase.jobs.ingest.loading import Loaded, load
from heliobase.jobs.station_job import StationJob
from heliobase.store.queue import Queue

log = logging.getLogger(__name__)

_SHOWN_REJECTIONS = 5
_WORTH_A_LOOK_BYTES = 64 * 1024**2
_HAS_CHANGED = (
    "has changed; where it now differs, what was first read stands until "
    "`ingest --reread` or `conflicts choose`"
)


def ingest(job: StationJob, changed: list[Found]) -> None:
    with Queue(job.db) as queue:
        ledger = LedgerWriter(job, queue)
        reader = _Ingest(job, ledger)
        for done, loaded in enumerate(load(job, changed), start=1):
            reader.take(loaded)
            job.progress(f"{job.name}: reading files", done, len(changed))
        ledger.close()
    job.state.invalidate_logged(ledger.touched)


class _Ingest:
    def __init__(self, job: StationJob, ledger: LedgerWriter) -> None:
        self._job, self._ledger = job, ledger
        self._by_path: dict[tuple[str, int], dict[str, FileRow]] = defaultdict(dict)
        self._by_content: dict[tuple[str | None, str | None], list[FileRow]] = defaultdict(list)
        for row in ledger.known:
            self._by_path[row.path, row.source_number][row.member] = row
            self._by_content[row.sha256, row.settings].append(row)

    def take(self, loaded: Loaded) -> None:
        found = loaded.found
        path = self._job.config.folder / found.path
        earlier = self._by_path.get((printable(found.path), found.source_number), {})
        try:
            is_plain = loaded.content is not None
            members = [None] if is_plain else members_of(path, found.source.sheet)
        except RefusedFileError as error:
            whole = earlier.pop("") if "" in earlier else self._new_row(found, "")
            self._refuse(whole, found, error)
            members = []
        for member in members:
            name = "" if member is None else "/" + member.replace("\0", "")
            self._take_document(
                loaded,
                Document(path, member, content=loaded.content),
                name,
                earlier.pop(name, None),
            )
        for gone in earlier.values():  # members that a zip no longer has keep their readings
            self._ledger.save(replace(_seen(gone, found), is_current=not members))

    def _take_document(
        self, loaded: Loaded, document: Document, member: str, old: FileRow | None
    ) -> None:
        found = loaded.found
        try:
            if found.size > _WORTH_A_LOOK_BYTES:  # a binary file is refused without hashing it all
                next(chunks_of(document.blocks()), None)
            digest, size, has_old_start = _fingerprint(document, old)
        except RefusedFileError as error:
            self._refuse(old or self._new_row(found, member), found, error)
            return
        old = old or self._renamed(found, member, digest)
        is_same = old is not None and (old.sha256, old.settings) == (digest, found.settings)
        if old and is_same and not found.is_forced and not (old.waiting_lines and found.is_settled):
            self._ledger.save(replace(_seen(old, found), refusal=None))
            return
        continued = old if old and (has_old_start or old.sha256 == digest) else None
        file = self._new_row(found, member, continued)
        file.sha256, file.read_bytes, file.settings = digest, size, found.settings
        file.is_horizontal = found.source.direct == "horizontal"
        first_touched = len(self._ledger.touched)
        try:
            self._read(loaded, replace(document, size=size), file, continued)
        except RefusedFileError as error:
            self._refuse(old or self._new_row(found, member, file), found, error)
            return
        self._ledger.save(_seen(file, found))
        self._job.counts.files += 1
        if old and not continued:
            self._ledger.save(replace(old, is_current=False))
        spans = self._ledger.touched[first_touched:]
        if found.is_forced and spans:
            self._ledger.retire_other_versions(file, min(spans)[0], max(last for _, last in spans))
        elif old and not continued:
            self._say(logging.INFO, file, _HAS_CHANGED)

    def _read(self, loaded: Loaded, document: Document, file: FileRow, old: FileRow | None) -> None:
        """Store the rows, all of them or those past what `old` has, or raise and store none."""
        found, ledger = loaded.found, self._ledger
        grows = old is not None and old.settings == found.settings and not found.is_forced
        known_line = old.last_row_line if old and grows else 0
        # The same lines read afresh keep their place in the order of arrival.
        arrival = self._job.run_id if grows else file.first_run_id
        last_old_block = ledger.last_block_id
        blank = replace(file, warnings=[])
        known_rows, shown = 0, []
        options = self._options(found, old)
        try:
            for batch in [loaded.batch] if loaded.batch else read_document(document, options):
                file.count(batch)
                shown += [one for one in batch.rejected if one.line > known_line]
                del shown[_SHOWN_REJECTIONS:]
                if known_line:
                    is_new = batch.lines > known_line
                    known_rows += int((~is_new).sum())
                    batch = replace(batch.rows(is_new), rejected=batch.rejected)
                ledger.add(file.id, batch, arrival)
        except RefusedFileError:
            ledger.drop_new(file.id, last_old_block)
            raise
        if old and known_line and (known_rows, file.step_s) != (old.settled_rows, old.step_s):
            # The new lines have changed how the earlier ones are understood.
            ledger.drop_new(file.id, last_old_block)
            vars(file).update(vars(blank))
            self._read(loaded, document, file, replace(old, settings=None))
            return
        if old:
            ledger.drop_old(file.id, last_old_block, known_line)
        self._report(file, old if grows else None, shown)

    def _report(self, file: FileRow, before: FileRow | None, shown: list[Rejection]) -> None:
        new = max(0, file.rejected_lines - (before.rejected_lines if before else 0))
        self._job.counts.rejected_lines += new
        for line, reason, _ in shown[:new]:
            self._say(logging.WARNING, file, f"line {line}: {reason}")
        if new > _SHOWN_REJECTIONS:
            self._say(logging.WARNING, file, f"{new} lines are rejected; see rejected_lines")
        for text in file.warnings:
            if not before or text not in before.warnings:
                self._say(logging.WARNING, file, text)
        if file.lines == file.header_lines:
            self._say(logging.WARNING, file, "holds no readings")
        if file.waiting_lines:
            self._say(logging.INFO, file, "the last line is unfinished, and is left for later")

    def _refuse(self, file: FileRow, found: Found, error: RefusedFileError) -> None:
        """Whatever was read from it before still stands."""
        self._job.counts.refused_files += 1
        self._say(logging.WARNING, file, f"not read: {error}")
        refused = replace(_seen(file, found), refusal=str(error), run_id=self._job.run_id)
        if error.may_pass:
            refused.disk_mtime_ns = None
        self._ledger.save(refused)

    def _renamed(self, found: Found, member: str, digest: str) -> FileRow | None:
        """The row of a file with this content that is no longer where it was."""
        for row in self._by_content.get((digest, found.settings), []):
            if (
                row.source_number == found.source_number
                and not (self._job.config.folder / row.path).exists()
            ):
                self._by_content[digest, found.settings].remove(row)
                return replace(row, path=printable(found.path), member=member)
        return None

    def _new_row(self, found: Found, member: str, old: FileRow | None = None) -> FileRow:
        run_id = self._job.run_id
        return FileRow(
            old.id if old else self._ledger.new_file_id(),
            printable(found.path),
            member,
            found.source_number,
            first_run_id=old.first_run_id if old and old.sha256 else run_id,
            run_id=run_id,
            reference=found.source.name if isinstance(found.source, ReferenceFiles) else None,
        )

    def _options(self, found: Found, old: FileRow | None) -> ReadOptions:
        station, growth = self._job.station, Growth.FRESH
        if found.is_settled or found.is_forced:
            growth = Growth.SETTLED
        elif old and old.settled_rows and found.size > (old.disk_bytes or 0) and old.ends_its_lines:
            growth = Growth.GROWING
        return ReadOptions(found.source, station.zone, station.label, station.step, growth)

    def _say(self, level: int, file: FileRow, text: str) -> None:
        log.log(level, "%s: %s%s: %s", self._job.name, file.path, file.member, text)


def _seen(file: FileRow, found: Found) -> FileRow:
    file.disk_bytes, file.disk_mtime_ns = found.size, found.mtime_ns
    file.tried_settings = found.settings
    return file


def _fingerprint(document: Document, old: FileRow | None) -> tuple[str, int, bool]:
    """The content's hash and size, and whether it starts with what was read before."""
    digest, size = hashlib.sha256(), 0
    start = old.read_bytes if old else 0
    has_old_start = old is not None and start == 0
    for block in [document.content] if document.content is not None else document.blocks():
        if old and size < start <= size + len(block):
            partial = digest.copy()
            partial.update(block[: start - size])
            has_old_start = partial.hexdigest() == old.sha256
        digest.update(block)
        size += len(block)
    return digest.hexdigest(), size, has_old_start
