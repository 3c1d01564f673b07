"""The passes of an ingest: the disk, then what only the database has, then what follows."""

from collections import defaultdict
from collections.abc import Iterator

from heliobase.jobs.ingest.converting import Converter
from heliobase.jobs.ingest.copies import Copies
from heliobase.jobs.ingest.discovery import Found, Inventory
from heliobase.jobs.ingest.file_row import Copy, FileRow
from heliobase.jobs.ingest.ledger import LedgerWriter
from heliobase.jobs.ingest.loading import load, openable
from heliobase.jobs.ingest.notices import report_refusal
from heliobase.jobs.ingest.reading import NothingReadError
from heliobase.jobs.ingest.replacing import replace_earlier_versions
from heliobase.jobs.ingest.strays import has_company, reject_strays
from heliobase.jobs.ingest.versions import Versions
from heliobase.jobs.station_job import StationJob
from heliobase.store.queue import Queue


def ingest(job: StationJob, inventory: Inventory) -> None:
    with Queue(job.db) as queue:
        ledger = LedgerWriter(job, queue)
        copies = Copies(ledger)
        versions = Versions(job, inventory, ledger, copies)

        def read(files: list[Found], task: str) -> None:
            for done, loaded in enumerate(load(job, copies, files), start=1):
                with openable(copies, loaded) as ready:
                    versions.take(ready)
                job.progress(f"{job.name}: {task}", done, len(files))
            ledger.flush()

        read(inventory.changed, "reading files")
        read(list(_stored_and_due(job, inventory, ledger)), "reading stored files")
        converter = Converter(job, ledger, copies)
        for file in list(ledger.files.values()):
            if file.copy_id is None and _is_off_disk(inventory, file) and inventory.is_due(file):
                converter.bring_up_to_date(file, inventory.governors[file.path][file.source_number])
        for error in versions.emptied:
            _settle(job, ledger, versions, error)
        replace_earlier_versions(job, ledger, inventory.forced)
        copies.drop_unused()
        ledger.write_all()
        reject_strays(job, ledger, inventory)
        ledger.write_all()
    job.state.invalidate_logged(ledger.touched)


def _is_off_disk(inventory: Inventory, file: FileRow) -> bool:
    return not (file.is_current and file.path in inventory.on_disk)


def _stored_and_due(job: StationJob, inventory: Inventory, ledger: LedgerWriter) -> Iterator[Found]:
    """Oldest first, as they arrived."""
    by_copy: dict[tuple[str, Copy, bool], list[FileRow]] = defaultdict(list)
    touched, reread = ledger.touched, set()
    for file in ledger.files.values():
        if file.run_id != job.run_id and has_company(file, touched):
            reread.add(file.id)
        if (_is_off_disk(inventory, file) or file.id in reread) and (copy := file.copy):
            by_copy[file.path, copy, file.is_current].append(file)
    for (path, copy, is_current), rows in by_copy.items():
        sources = inventory.governors[path]
        due = {it.source_number for it in rows if inventory.is_due(it) or it.id in reread}
        if not (is_current and path in inventory.on_disk):
            due |= {number for number in sources if inventory.is_new_source(path, number)}
        if due:  # what one source now reads may explain why another has come to read nothing
            due |= {row.source_number for row in rows if row.refusal}
        for number in sorted(due & sources.keys()):
            is_forced = is_current and path in inventory.forced
            mtime_ns = rows[0].disk_mtime_ns or 0
            yield Found(path, sources[number], number, copy.size, mtime_ns, is_forced, rows)


def _settle(
    job: StationJob, ledger: LedgerWriter, versions: Versions, error: NothingReadError
) -> None:
    """Readings give way to a setting that yields none only if another source now reads them."""
    reading = error.reading
    refused = ledger.files[reading.file.id]
    like = (refused.step_s, refused.reference, None)
    twins = [
        it for it in versions.twins_of(refused) if (it.step_s, it.reference, it.refusal) == like
    ]
    read = {
        it for twin in twins for block in ledger.blocks_of(twin.id) for it in block.valued_channels
    }
    if reading.rowless is not None and reading.file.foreign_lines and read & error.channels:
        reading.as_nothing()
        reading.file.copy = refused.copy
        ledger.save(reading.file.tried(reading.loaded.found))
    elif not reading.is_undone:
        report_refusal(job, refused)
