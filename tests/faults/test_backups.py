"""A backup is read back before it counts, and restoring one loses nothing."""

import io
import subprocess
import sys
import threading
import zipfile
from contextlib import contextmanager

import duckdb
import pytest

from dss.progress import watched_by
from dss.store import importing
from dss.workspace import backups
from dss.workspace.services import Services
from tests.helpers import ROOT

MODEL = 'format = 1\nname = "Mine"'


def log(unit, rows):
    return "\n".join(["unit,hours,event,note", *(f"{unit},{n},failure,job {n * 7919}" for n in range(rows))])


def units(dss):
    return sorted({record["unit"] for record in dss("records")["records"]})


def block_of(path, table, column):
    with duckdb.connect(path, read_only=True) as db:
        query = f"SELECT max(block_id) FROM pragma_storage_info('{table}') WHERE column_name = '{column}'"
        return db.execute(query).fetchone()[0]


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def with_a_byte_changed(path):
    content = bytearray(path.read_bytes())
    content[3 * 4096 + 262_144 * block_of(path, "source_rows", "cells") + 100] ^= 0xFF
    path.write_bytes(content)


@pytest.mark.parametrize("damage", [cut_short, with_a_byte_changed, lambda path: path.write_bytes(b"")])
def test_a_damaged_database_is_not_backed_up_and_is_restored(dss, write, workspace, tmp_path, damage):
    dss("import", write("a.csv", log("P", 30_000)))
    assert dss("backup", "good.zip")["holds"]["records"] == 30_000
    damage(workspace / "fleet.duckdb")
    assert "dss restore" in dss.refuses("backup", "bad.zip")
    assert not (tmp_path / "bad.zip").exists()
    dss("restore", "good.zip")
    assert dss("backup", "again.zip")["holds"]["records"] == 30_000


def test_restoring_keeps_what_was_there_and_an_open_desk_follows(dss, write, services):
    dss("import", write("a.csv", log("P", 3)))
    write("workspace/models/mine.toml", MODEL)
    dss("backup", "first.zip")
    dss("import", write("b.csv", log("Q", 3)), "--workspace", "other")
    dss("backup", "second.zip", "--workspace", "other")
    assert [unit.name for unit in services.equipment().units()] == ["P"]
    kept = dss("restore", "second.zip")["kept_in"]
    assert [unit.name for unit in services.equipment().units()] == ["Q"] and services.models.own() == []
    assert dss("records", "--workspace", kept)["records"][0]["unit"] == "P"
    dss("restore", "first.zip")
    assert units(dss) == ["P"] and services.models.own() == ["mine"]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"not a zip", "no zip file"),
        (zipped({"notes.txt": "x"}), "no backup of a workspace"),
        (zipped({"fleet.duckdb": "x" * 20_000}), "cannot be read back"),
    ],
    ids=["text", "another zip", "damaged"],
)
def test_a_bad_backup_changes_nothing(dss, write, workspace, content, said):
    dss("import", write("a.csv", log("P", 3)))
    before = sorted(workspace.iterdir())
    assert said in dss.refuses("restore", write("bad.zip", content))
    assert units(dss) == ["P"] and sorted(workspace.iterdir()) == before


def test_a_page_restores_no_code_and_nothing_outside_the_workspace(services, workspace, tmp_path):
    with zipfile.ZipFile(ROOT / "tests/fixtures/format-1/fleet.duckdb.zip") as archive:
        database = archive.read("fleet.duckdb")
    members = {"fleet.duckdb": database, "plugins/new.py": "1 / 0", "models/../../out.toml": MODEL}
    result = backups.restore(services.folder, zipped(members | {"secrets.toml": ""}), with_code=False)
    assert result.left_out == ["new.py"] and result.holds.records == len(services.logbook.records(True)) > 0
    assert [path for path in tmp_path.rglob("*") if path.suffix in (".py", ".toml")] == []


def test_others_read_while_an_import_is_being_stored(dss, write, services, monkeypatch):
    dss("import", write("a.csv", log("P", 3)))
    seen = []

    def read_meanwhile(*_):
        reader = threading.Thread(target=lambda: seen.append(len(services.logbook.records())), daemon=True)
        reader.start()
        reader.join(60)
        return []

    monkeypatch.setattr(importing, "doubts_about_import", read_meanwhile)
    dss("import", write("b.csv", log("Q", 5)))
    assert seen == [3] and len(services.logbook.records()) == 8


@contextmanager
def held_by_another_program(workspace):
    hold = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); db.sql('CREATE SCHEMA s'); input('>')"
    words = [sys.executable, "-c", hold, workspace / "fleet.duckdb"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        assert other.stdout.read(1) == b">"
        try:
            yield other
        finally:
            other.kill()


def test_pages_go_on_while_another_program_writes(dss, write, workspace):
    dss("import", write("a.csv", log("P", 3)))
    services = Services(workspace, is_shared=True)
    before = services.overview()
    with held_by_another_program(workspace):
        assert services.overview() == before


def test_a_wait_for_the_lock_says_what_it_is_for_and_when_it_is_over(dss, write, workspace, services):
    dss("import", write("a.csv", log("P", 3)))
    told = []
    with held_by_another_program(workspace) as other:

        def watch(share, doing):
            told.append((share, doing))
            other.kill()

        with watched_by(watch):
            assert len(services.logbook.imports()) == 1
    assert 0 < told[0][0] < 1 and told[-1][0] == 1
    assert all("another program" in doing for _, doing in told)
