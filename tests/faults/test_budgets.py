"""Work that never ends or never fits gets an answer, or a refusal with a cure."""

import json
import math
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest
from scipy.stats import binom

from dss.analyses import diagram
from dss.analyses.fault_tree import solve
from dss.errors import InputError
from dss.model.gates import FaultTree, Gate
from dss.progress import watched_by
from dss.subprocess_runner import Budget, Stopped, Why, run_in_subprocess
from tests import sheets
from tests.faults.makers import log_with, tangle, with_part_changed
from tests.helpers import ROOT

FAULTS = ROOT.parent / "shared" / "awkward" / "faults"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it sets limits as Linux does")


@pytest.mark.parametrize(
    ("work", "budget", "why"),
    [
        (partial(time.sleep, 1000), Budget(0.3, 500), Why.TIME),
        (partial(exec, "kept = []\nwhile True: kept.append(b'x' * 10**6)"), Budget(100, 100), Why.MEMORY),
        (partial(os._exit, 7), Budget(100, 500), Why.CRASH),
        (partial(math.sqrt, -1), Budget(100, 500), Why.CRASH),
    ],
)
def test_work_is_stopped_and_says_why(work, budget, why):
    with pytest.raises(Stopped) as stopped:
        run_in_subprocess(work, budget, "Trying")
    assert stopped.value.why == why


def test_cancelling_ends_the_process():
    before = set(psutil.Process().children())
    started = set()

    def cancel(share, doing):
        started.update(set(psutil.Process().children()) - before)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), watched_by(cancel):
        run_in_subprocess(partial(time.sleep, 1000), Budget(1000, 500), "Trying")
    assert started and not any(each.is_running() for each in started)


def limited(*words, limit):
    """A command in a process of its own, under a limit of the shell's."""
    line = ["bash", "-c", f'ulimit {limit}; exec "$@"', "-", sys.executable, "-m", "dss", *map(str, words)]
    return subprocess.run([*line, "--json"], capture_output=True, text=True, timeout=120)


@on_linux
@pytest.mark.skipif(not FAULTS.is_dir(), reason="the faults are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "code", "said"),
    [
        ("long-strings.xlsx", 2, "Delete any columns of long text"),
        ("stray-cell.xlsx", 0, '"added": 1'),
        ("damaged.xlsx", 2, "It is damaged"),
        ("impossible-date.xlsx", 2, "row 4: a cell holds a date"),
        ("many-pairs.toml", 0, '"cut_set_count": 16777215'),
    ],
)
def test_the_known_faults_under_a_gigabyte_and_ten_seconds_of_work(name, code, said):
    done = limited("tree" if name.endswith("toml") else "import", FAULTS / name, limit="-d 1000000 -t 10")
    assert done.returncode == code and said in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("address", ["XFD2", "XFD1048576", "Z1048576", "SF450", "F450", "A1048576"])
def test_a_stray_cell_costs_no_record_and_moves_no_row(dss, write, address):
    result = dss("import", write("log.xlsx", log_with({address: "x", "E470": "many"}, rows=500)))
    assert result["added"] == 499
    assert result["rejected"][0]["row"] == 470


def test_a_stray_cell_in_the_far_corner_of_an_ods_sheet(dss, write):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    table = Table(name="Log")

    def add_row(*texts, after_cells=0):
        row = TableRow(parent=table)
        if after_cells:
            TableCell(parent=row, numbercolumnsrepeated=after_cells)
        for text in texts:
            P(parent=TableCell(parent=row, valuetype="string"), text=text)

    add_row("Unit", "Event", "Hours")
    add_row("Pump", "failure", "100")
    TableCell(parent=TableRow(parent=table, numberrowsrepeated=5000), numbercolumnsrepeated=16_384)
    add_row("Pump", "failure", "many")
    TableCell(parent=TableRow(parent=table, numberrowsrepeated=1_000_000))
    add_row("x", after_cells=16_383)
    book = OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(table)
    book.save("log.ods")
    result = dss("import", "log.ods")
    assert (result["added"], result["rejected"][0]["row"]) == (1, 5003)


def test_an_xls_file_with_a_wiped_sector_is_not_read_in_silence(dss, write):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for number, row in enumerate([("Unit", "Event", "Hours"), *(("P", "failure", n) for n in range(1, 200))]):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    book.save("whole.xls")
    assert "wiped" not in str(dss("import", "whole.xls", "--dry-run")["notes"])
    whole = Path("whole.xls").read_bytes()
    damaged = write("damaged.xls", whole[:4096] + bytes(512) + whole[4608:])
    done = limited("import", damaged, limit="-t 60")
    assert "rows may be missing" in done.stdout or "It is damaged" in done.stderr


def test_a_date_that_cannot_exist_is_refused_with_its_row(dss, write):
    assert "sheet 'Log', row 3" in dss.refuses("import", write("log.xlsx", log_with({"D3": -1e15}, rows=3)))


def test_a_damaged_workbook_among_many_costs_no_other_its_place(dss, write):
    """Workbooks are opened ahead of their turn, so one's failure must not be laid on the next."""
    books = {
        f"{vessel}.xlsx": sheets.workbook({"Pump": sheets.machine("Fire pump", 900, jobs, vessel)})
        for jobs in [[sheets.job("Overhaul", "12 months", sheets.ago(40))]]
        for vessel in ("Auk", "Brant", "Coot", "Dipper")
    }
    books["Brant.xlsx"] = books["Brant.xlsx"][:2000]
    result = dss("import", *(write(name, content) for name, content in books.items()))
    assert [each["file"] for each in result["sheets"] if not each["kind"]] == ["Brant.xlsx"]
    assert sorted(unit["vessel"] for unit in dss("units")["units"]) == ["Auk", "Coot", "Dipper"]


def test_a_sheet_that_is_cut_short_is_refused(dss, write):
    damaged = with_part_changed(log_with({}, rows=9), "xl/worksheets/sheet1.xml", lambda xml: xml[:900])
    assert "Save it again" in dss.refuses("import", write("log.xlsx", damaged))


def test_pairs_solve_in_whatever_order_they_are_first_met():
    numbers = range(40)
    gates = {side: Gate("atleast", tuple(f"{side}{n}" for n in numbers), 40) for side in "ab"}
    gates |= {f"p{n}": Gate("and", (f"a{n}", f"b{n}")) for n in numbers}
    gates["pairs"] = Gate("atleast", tuple(f"p{n}" for n in numbers), 2)
    gates["top"] = Gate("or", ("a", "b", "pairs"))
    events = {f"{side}{n}": 0.1 for side in "ab" for n in numbers}
    assert solve(FaultTree("pairs", "top", gates, events)).probability == pytest.approx(binom.sf(1, 40, 0.01))


def test_a_tree_that_cannot_be_solved_is_refused_within_its_budget(monkeypatch):
    monkeypatch.setattr(diagram, "BUDGET", Budget(seconds=2, megabytes=300))
    with pytest.raises(InputError, match=r"not solved in 2 s|over 300 MB") as refusal:
        solve(tangle())
    assert "simulate the system" in str(refusal.value)


@on_linux
def test_a_deep_tree_solves_on_a_small_stack(write):
    events = "".join(f'<basic-event name="e{n}"/>' for n in range(5000))
    chances = "".join(
        f'<define-basic-event name="e{n}"><float value="1e-5"/></define-basic-event>' for n in range(5000)
    )
    gate = f'<define-gate name="top"><or>{events}</or></define-gate>'
    xml = f'<opsa-mef><define-fault-tree name="t">{gate}{chances}</define-fault-tree></opsa-mef>'
    done = limited("tree", write("deep.xml", xml), limit="-s 1024")
    assert json.loads(done.stdout)["probability"] == pytest.approx(1 - (1 - 1e-5) ** 5000)
