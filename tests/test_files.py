import signal
import subprocess
import sys

import pytest

from heliobase.files import written_atomically

WRITER = """
import pathlib, signal, sys, tempfile, time
from heliobase.files import temporary_files_beside, written_atomically
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
with written_atomically(pathlib.Path(sys.argv[1])) as draft, temporary_files_beside(draft):
    draft.write_text("new")
    print(tempfile.mkstemp()[1], flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def writer(tmp_path):
    """A process that is half way through replacing `out`."""
    (tmp_path / "out").write_text("old")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", WRITER, tmp_path / "out"], **pipes) as process:
        assert process.stdout.readline().decode().startswith(str(tmp_path))
        yield process


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def write_another(folder):
    with written_atomically(folder / "other") as draft:
        draft.write_text("other")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_stopped_writer_leaves_the_old_file_and_nothing_else(writer, tmp_path, stop):
    writer.send_signal(stop)
    assert writer.wait() != 0
    assert contents(tmp_path) == {"out": "old"}


def test_the_next_writer_clears_what_a_killed_one_left(writer, tmp_path):
    writer.kill()
    writer.wait()
    assert len(contents(tmp_path)) == 2
    write_another(tmp_path)
    assert contents(tmp_path) == {"out": "old", "other": "other"}


def test_a_living_writers_draft_is_left_alone(writer, tmp_path):
    write_another(tmp_path)
    writer.communicate()
    assert contents(tmp_path) == {"out": "new", "other": "other"}
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
