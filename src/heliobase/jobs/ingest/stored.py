"""Getting a stored file's bytes back. Only public views are read, so an analyst may do it too."""

from collections.abc import Iterator
from pathlib import Path

import zstandard

from heliobase.errors import RefusedFileError
from heliobase.formats.lines.text import CUT_MARK, chunks_of
from heliobase.formats.lines.unpack import Document
from heliobase.store.database import Database

_PIECES_AT_A_TIME = 16


def stored_bytes(db: Database, station: str, file_id: int) -> Iterator[bytes]:
    """The file as it was on disk, a piece at a time; nothing if its bytes are not stored."""
    start, unpacker = 0, zstandard.ZstdDecompressor()
    wanted = {"name": station, "file_id": file_id, "limit": _PIECES_AT_A_TIME}
    while True:
        pieces = db.rows("select_pieces_of_file", start=start, **wanted)
        for piece in pieces:
            data = unpacker.decompress(piece.packed)
            start += len(data)
            yield data
        if len(pieces) < _PIECES_AT_A_TIME:
            return


def line_text(db: Database, station: str, file_id: int, line: int) -> str | None:
    """A line of a version of a file, counted from 1; None if that is not stored."""
    copy = db.row("select_copy_of_file", name=station, file_id=file_id)
    if copy is None:
        return None
    content = b"".join(stored_bytes(db, station, file_id))
    parts = []
    try:
        for chunk in chunks_of(Document(Path(copy.path), copy.member, content=content).blocks()):
            parts += [chunk.line(at) for at in (chunk.numbers == line).nonzero()[0]]
            if chunk.numbers[-1] > line:
                break
    except RefusedFileError:
        return None
    return "".join(parts).replace(CUT_MARK, " ") if parts else None
