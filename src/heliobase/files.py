"""Writing a result so that its name never points at half of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from heliobase.errors import HeliobaseError


@contextmanager
def written_atomically(target: Path, private: bool = False) -> Iterator[Path]:
    """A draft to write, which takes the target's place once it is whole and on disk."""
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.touch(0o600 if private else 0o666)
        yield draft
        _sync(draft)
        draft.replace(target)
        _sync(target.parent)
    except OSError as error:
        raise HeliobaseError(f"{target} cannot be written: {error.strerror or error}") from None
    finally:
        if draft.exists():
            draft.unlink()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
