import gc
import json
import logging
import sys

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from dss.cli.app import app
from dss.errors import InputError
from dss.workspace.services import Services

settings.register_profile("quick", max_examples=30, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

BUILT_IN_ADVISORS = (
    "work",
    "engines",
    "deferral",
    "overhauls",
    "inspections",
    "spares",
    "crew",
    "standby",
    "year",
)
SLOW = (
    "dashboard/",  # a browser, or whole pages
    *("engine/", "fitting/", "analyses/", "advice/", "workspace/"),  # long simulations and fits
    *("faults/", "plugins/", "store/", "presentation/", "test_docs.py"),  # other processes, or many imports
    *("ship/test_fleet_files.py", "ship/test_proposal.py", "ship/test_overview.py"),
    "reading/test_layouts.py",
)
"""The files whose tests `make test-quick` leaves out, besides any test that is marked slow."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Otherwise the garbage collector keeps walking every library that the tests have imported."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.setenv("DSS_WORKSPACE", str(tmp_path / "workspace"))
    monkeypatch.delenv("DSS_PASSWORD", raising=False)
    monkeypatch.chdir(tmp_path)
    # Streamlit's AppTest leaves its script as __main__, which Dask's workers would then run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    return tmp_path / "workspace"


@pytest.fixture(autouse=True)
def no_built_in_advisor_crashes(caplog):
    """An advisor that raises is set aside, which would hide our own bugs from the tests."""
    caplog.set_level(logging.DEBUG, "dss.advice")
    yield
    failed = [each for each in caplog.get_records("call") if each.name.startswith("dss.advice")]
    assert not [
        each for each in failed if each.args[0] in BUILT_IN_ADVISORS and each.exc_info[0] is not InputError
    ]


@pytest.fixture
def services(workspace):
    return Services(workspace)


class Command:
    def __call__(self, *words):
        return json.loads(self.text(*words, "--json"))

    def text(self, *words):
        result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    def refuses(self, *words):
        result = CliRunner().invoke(app, [*map(str, words), "--json"], catch_exceptions=False)
        assert (result.exit_code, result.stdout) == (2, "")
        return result.stderr


@pytest.fixture
def dss():
    return Command()


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
