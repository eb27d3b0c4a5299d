"""Format 6 stores what changed from one edition to the next, and gives each edition back whole."""

import csv
import shutil

import pytest

from dss.store.database import one_value
from tests.helpers import ROOT
from tests.job_lists import after, generator, later_list, list_file
from tests.ships import ON

ROWS = generator(1, overhaul_left=-200, remark="Waiting for spares")
DONE = ROWS[:3]


@pytest.fixture
def editions(write):
    """Three lists. In the last, three jobs are done, a remark is rubbed out and a job is new."""
    changed = [*ROWS[:5], [*ROWS[5][:-1], ""], *ROWS[6:], generator(2)[0]]
    return [list_file(write, ROWS), later_list(write, ROWS, 7), later_list(write, changed, 14, DONE)]


def typed_rows(path):
    return list(csv.reader(path.read_text().splitlines()))[2:]


def stored_rows(dss, import_id):
    return [list(row.values())[:10] for row in dss("imports", "--rows", import_id)["rows"]]


def test_a_job_is_stored_again_only_when_it_changes(dss, services, editions):
    versions = []
    for path in editions:
        dss("import", path)
        with services.folder.store.reading() as db:
            versions.append(one_value(db, "SELECT count(*) FROM job_versions"))
    assert versions == [len(ROWS), len(ROWS), len(ROWS) + len(DONE) + 2]


def test_each_edition_comes_back_as_typed_even_when_the_first_is_undone(dss, editions):
    for path in editions:
        dss("import", path)
    assert [stored_rows(dss, number) for number in (1, 2, 3)] == list(map(typed_rows, editions))
    before = dss("jobs", "--on", after(14))["jobs"]
    dss("imports", "--undo", 1)
    assert stored_rows(dss, 3) == typed_rows(editions[2])
    assert [(job["code"], job["last_done"]) for job in dss("jobs", "--on", after(14))["jobs"]] == [
        (job["code"], job["last_done"]) for job in before
    ]


def test_a_database_of_format_6_opens_whole(dss, workspace, editions):
    """It holds the three `editions`, each as an import of its own."""
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / "format-6" / "fleet.duckdb.zip", workspace)
    assert [stored_rows(dss, number) for number in (1, 2, 3)] == list(map(typed_rows, editions))
    assert sum(job["overdue"] for job in dss("jobs", *ON)["jobs"]) == 18
    assert sum(job["overdue"] for job in dss("jobs", "--on", after(14))["jobs"]) == 18 - len(DONE)
