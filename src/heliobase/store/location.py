"""Where a configuration's embedded server keeps its files."""

import fcntl
import hashlib
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from heliobase.store.accounts import SYSTEM_FOLDER, make_passable_folder, server_account

FOLDER_NAME = ".heliobase"


def digest_of(path: Path) -> str:
    return hashlib.sha256(os.fsencode(path)).hexdigest()[:16]


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder / "lock", os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def existing_folder(config: Path) -> Path | None:
    """The server's folder, if one has been chosen."""
    beside, pointer = _beside(config), _pointer(config)
    if (target := _target_of(pointer, config)) is not None:
        return target
    return next(
        (folder for folder in (beside, _elsewhere(digest_of(config))) if folder.exists()), None
    )


def choose_folder(config: Path) -> Path:
    """Beside the configuration, if that can be written and the server's account can get there."""
    if not (os.access(config.parent, os.W_OK) and config.parent.stat().st_mode & 0o222):
        return _made(_elsewhere(digest_of(config)))
    make_passable_folder(config.parent / FOLDER_NAME)
    with locked(config.parent / FOLDER_NAME):
        if folder := existing_folder(config):
            return folder
        if server_account().can_enter(config.parent / FOLDER_NAME):
            return _made(_beside(config))
        folder = _made(_elsewhere(secrets.token_hex(8)))
        _write_pointer(config, folder)
        return folder


def _beside(config: Path) -> Path:
    return config.parent / FOLDER_NAME / config.name


def _pointer(config: Path) -> Path:
    return config.parent / FOLDER_NAME / f"{config.name}.location"


def _elsewhere(name: str) -> Path:
    if os.geteuid() == 0:
        return SYSTEM_FOLDER / name
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "heliobase", name)


def _made(folder: Path) -> Path:
    folder.parent.parent.mkdir(parents=True, exist_ok=True)
    make_passable_folder(folder.parent)
    make_passable_folder(folder)
    return folder


def _target_of(pointer: Path, config: Path) -> Path | None:
    """A project that was moved keeps its database; a copy of it must not share the original's."""
    if not pointer.exists():
        return None
    noted = json.loads(pointer.read_text())
    original, folder = Path(noted["config"]), Path(noted["folder"])
    if original != config:
        if _pointer(original).exists() and json.loads(_pointer(original).read_text()) == noted:
            return None
        _write_pointer(config, folder)
    return folder


def _write_pointer(config: Path, folder: Path) -> None:
    draft = _pointer(config).with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps({"config": str(config), "folder": str(folder)}))
    draft.replace(_pointer(config))
