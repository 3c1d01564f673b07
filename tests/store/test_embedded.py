import os
import pwd
import shutil
import subprocess
import sys

import pytest

from heliobase.store.accounts import Account, bundled_programs, programs_for
from heliobase.store.embedded import EmbeddedServer
from tests.fixtures.lab import Lab
from tests.fixtures.skies import clear_days


def test_two_commands_at_once_create_one_private_server(embedded_lab):
    lab = embedded_lab
    lab.write("a.csv", clear_days())
    command = [sys.executable, "-m", "heliobase", "--config", lab.config, "run"]
    jobs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [job.wait() for job in jobs] == [0, 0]
    assert lab.column("SELECT outcome FROM runs") == ["done", "done"]
    assert lab.rows("SELECT current_setting('listen_addresses'), current_setting('fsync')") == [
        ("", "on")
    ]
    assert lab.folder.parent.stat().st_mode & 0o777 == 0o700

    url = lab("db", "url").out.strip()
    count = ("-XAtc", "SELECT count(*) FROM measurements", url)
    assert subprocess.check_output([bundled_programs() / "psql", *count], text=True) == "2592\n"
    if os.geteuid() == 0:
        entry = pwd.getpwnam("nobody")
        stranger = Account(entry.pw_uid, entry.pw_gid)
        assert "Permission denied" in stranger.run(programs_for(stranger) / "psql", *count).stdout

    assert "has stopped" in lab("db", "stop").err
    assert "was not running" in lab("db", "stop").err
    assert lab("db", "url").out.strip() == url


def test_an_older_schema_is_backed_up_and_then_upgraded(embedded_lab):
    embedded_lab.load(clear_days())
    before = embedded_lab.snapshot()
    embedded_lab("db", "downgrade")
    assert "backed up the embedded database" in embedded_lab("status").err
    (backup,) = EmbeddedServer.of(embedded_lab.config).folder.glob("schema-0002-*.dump")
    embedded_lab("run")
    assert (backup.read_bytes()[:5], embedded_lab.snapshot()) == (b"PGDMP", before)


def test_another_majors_files_are_refused_with_the_way_out(embedded_lab):
    embedded_lab("db", "url")
    embedded_lab("db", "stop")
    (EmbeddedServer.of(embedded_lab.config).folder / "data/PG_VERSION").write_text("16\n")
    assert "was made by PostgreSQL 16" in embedded_lab("status", status=1).err


@pytest.mark.parametrize("is_copy", [False, True])
def test_a_moved_project_keeps_its_database_and_a_copy_never_shares_it(embedded_lab, is_copy):
    embedded_lab.load(clear_days())
    embedded_lab("db", "stop")
    other = Lab(embedded_lab.folder.with_name("elsewhere"), None)
    (shutil.copytree if is_copy else shutil.move)(embedded_lab.folder, other.folder)
    try:
        other("run")
        runs = (embedded_lab if is_copy else other).value("SELECT count(*) FROM runs")
        assert runs == (1 if is_copy else 2)
    finally:
        other.remove_embedded()
