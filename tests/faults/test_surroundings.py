"""Users' other files, a bad cache, plugins and clusters that never answer, and Windows's ways."""

import errno
import importlib.util
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import distributed
import openpyxl
import pytest
from numba.core.caching import IndexDataCacheFile

from dss.engine import cluster
from dss.registry import trial
from dss.subprocess_runner import Budget

FERRY = ("report", "example:cooling", "--histories", 200, "--out", "ferry.html")


def test_a_report_leaves_alone_a_file_that_was_not_named(dss, write, tmp_path):
    theirs = write("ferry.xlsx", "their log")
    assert [dss(*FERRY)["reports"][0]["xlsx"] for _ in range(2)] == ["ferry-2.xlsx"] * 2
    book = openpyxl.load_workbook("ferry-2.xlsx")
    book.active["Z1"] = "their note"
    book.save("ferry-2.xlsx")
    assert dss(*FERRY)["reports"][0]["xlsx"] == "ferry-3.xlsx"
    assert theirs.read_text() == "their log"
    write("example-ferry-report.html", "their page")
    assert [dss(*FERRY[:-2])["reports"][0]["html"] for _ in range(2)] == ["example-ferry-report-2.html"] * 2


TWICE = """from dss.engine.kernel.compiler import entry

@entry
def twice(number):
    return 2 * number
"""


def fresh_function(path):
    spec = importlib.util.spec_from_file_location("cached_example", path)
    module = sys.modules["cached_example"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.twice


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"no pickle"])
def test_a_damaged_compile_cache_is_made_again(write, suffix, content):
    path = write("cached_example.py", TWICE)
    first = fresh_function(path)
    first(1)
    (cached,) = Path(first.stats.cache_path).glob(f"*.{suffix}")
    cached.write_bytes(content)
    second, third = fresh_function(path), fresh_function(path)
    assert (second(2), third(3)) == (4, 6)
    assert not second.stats.cache_hits and third.stats.cache_hits


def test_with_no_room_for_the_cache_it_runs_uncached(write, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert fresh_function(write("cached_example.py", TWICE))(4) == 8


@pytest.mark.parametrize(
    ("code", "said"),
    [("import time; time.sleep(1000)", "took over 2 s"), ("import os; os._exit(3)", "exit code 3")],
)
def test_a_plugin_that_hangs_or_exits_is_named_and_set_aside(dss, write, monkeypatch, code, said):
    monkeypatch.setattr(trial, "BUDGET", Budget(2 if "sleep" in code else 100, 1000))
    write("workspace/plugins/stuck.py", code)
    problem = dss("plugins", "list")["plugins"][-1]["problem"]
    assert said in problem and "DSS_WITHOUT_PLUGINS=stuck.py" in problem
    monkeypatch.setenv("DSS_WITHOUT_PLUGINS", "other, stuck.py")
    assert len(dss("plugins", "list")["plugins"]) == 8


@pytest.mark.parametrize("ending", ["os._exit(0)", "os.abort()"])
def test_a_plugin_that_ends_the_program_only_on_a_later_day_is_named(dss, write, ending):
    write("workspace/plugins/later.py", f"import os\nif os.path.exists('broken'):\n    {ending}")
    assert "provides nothing" in dss("plugins", "list")["plugins"][-1]["problem"]
    write("broken", "")
    if "abort" in ending:  # nothing can catch that, but the next run knows whom to suspect
        assert subprocess.run(
            [sys.executable, "-m", "dss", "plugins", "list"], capture_output=True
        ).returncode
    assert "DSS_WITHOUT_PLUGINS=later.py" in dss("plugins", "list")["plugins"][-1]["problem"]


def test_a_plugin_that_is_slow_after_its_trial_is_named(monkeypatch, caplog):
    monkeypatch.setattr(trial, "_SECONDS_IN_SILENCE", 0)
    with trial.named_if_slow("slow.py"):
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.join(60)
    assert "slow.py is still loading" in caplog.text


def test_a_scheduler_with_no_workers_is_refused(dss, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_FOR_A_WORKER", 0.1)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        assert "has no workers" in dss.refuses(
            "simulate", "example:pump3", "--scheduler", local.scheduler_address
        )


def test_redirected_output_keeps_every_letter_under_an_old_code_page(dss, write, tmp_path):
    name = "Шлюз 泵 Ø"
    model = write("model.toml", f'format = 1\nname = "{name}"\nmission_hours = 9\n')
    done = subprocess.run(
        [sys.executable, "-m", "dss", "models", "--show", model],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    write("workspace/models/again.toml", done.stdout)
    assert dss("models")["models"][0]["name"] == name, json.dumps(done.stderr.decode())


@pytest.mark.parametrize(
    ("method", "words"),
    [("read_bytes", ["import", "held.xlsx"]), ("replace", ["records", "--out", "held.xlsx"])],
)
def test_a_file_that_excel_holds_gets_close_it(dss, write, monkeypatch, method, words):
    held = write("held.xlsx", "theirs")
    usual = getattr(Path, method)

    def as_on_windows(*paths):
        if paths[-1].name == held.name:
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual(*paths)

    monkeypatch.setattr(Path, method, as_on_windows)
    assert "close it" in dss.refuses(*words)
    assert held.read_text() == "theirs"
