"""The cache, and the engine's compiling in the background."""

import pickle
import threading
from dataclasses import replace

import numpy as np
import pytest

from dss.engine import compile_cache, warming
from dss.engine.running import Run
from dss.registry import Plugin
from dss.reports import fleet_summary
from dss.workspace import cache
from dss.workspace.cache import Cache, fingerprint
from dss.workspace.services import Services
from tests.helpers import exp
from tests.plants import pumps
from tests.ships import numbered, take_aboard

CALLS = []


def counted(value):
    CALLS.append(value)
    return len(CALLS)


def is_worked_out(folder, value, plugins=()):
    """In a new run of the program."""
    return len(CALLS) < Cache(folder, plugins).persist("", counted, value)


def test_a_result_serves_another_run_until_an_argument_a_plugin_or_a_library_changes(tmp_path, monkeypatch):
    assert [is_worked_out(tmp_path, value) for value in "aabb"] == [True, False, True, False]
    versions = [[Plugin("mine", version, "workspace")] for version in "112"]
    assert [is_worked_out(tmp_path, "b", each) for each in versions] == [True, False, True]
    monkeypatch.setattr(cache, "software_versions", cache.software_versions.__wrapped__)
    assert not is_worked_out(tmp_path, "b", versions[-1])
    monkeypatch.setattr(cache.metadata, "version", lambda name: "99")
    assert is_worked_out(tmp_path, "b", versions[-1])


def test_a_key_follows_all_that_a_value_holds_and_nothing_else():
    plant = pumps(2, exp(500))
    key = fingerprint(plant, np.arange(3000.0), Run(seed=2))
    _ = plant.items[0].failure.mean  # what it has cached meanwhile
    assert key == fingerprint(pumps(2, exp(500)), np.arange(3000.0), Run(seed=2, workers=3, progress=print))
    assert key == fingerprint(plant, np.arange(3000.0), Run(seed=2))
    older = plant.with_items(lambda item: replace(item, age=1.0))
    one_differs = np.where(np.arange(3000) == 1500, 0, np.arange(3000.0))
    assert key != fingerprint(older, np.arange(3000.0), Run(seed=2))
    assert key != fingerprint(plant, one_differs, Run(seed=2))


def test_an_input_cannot_hide_in_a_closure(tmp_path):
    with pytest.raises((pickle.PicklingError, AttributeError), match="local"):
        Cache(tmp_path, ()).memoize(lambda: tmp_path)


@pytest.mark.parametrize("bytes_left", [0, 30])
def test_a_damaged_result_is_worked_out_again(tmp_path, bytes_left):
    Cache(tmp_path, ()).persist("", str, "an answer of some length")
    (path,) = tmp_path.glob("*.pickle")
    path.write_bytes(path.read_bytes()[:bytes_left])
    assert Cache(tmp_path, ()).persist("", str, "an answer of some length") == "an answer of some length"


def test_a_cache_that_cannot_be_written_costs_only_the_work(write):
    assert Cache(write("cache", "a file"), ()).persist("", abs, -1) == 1


def test_only_a_ship_that_has_changed_is_advised_again(dss, write, workspace, monkeypatch):
    for vessel in ("Gannet", "Puffin"):
        take_aboard(dss, write, numbered({"Main engine": 1}), vessel)
    advised = []
    real = fleet_summary.ShipAdvice
    monkeypatch.setattr(fleet_summary, "ShipAdvice", lambda *given: advised.append(given[1]) or real(*given))

    def advised_by_a_new_run():
        advised.clear()
        assert len(fleet_summary.fleet_summary(Services(workspace), Run()).ships) == 2
        return sorted(advised)

    assert advised_by_a_new_run() == ["Gannet", "Puffin"]
    assert advised_by_a_new_run() == []
    dss("vessel", "Puffin", "--set", "day_rate=9000")
    assert advised_by_a_new_run() == ["Puffin"]
    take_aboard(dss, write, numbered({"Fire pump": 2}), "Gannet")
    assert advised_by_a_new_run() == ["Gannet", "Puffin"]  # sisters learn from each other's records


@pytest.mark.parametrize("trouble", [None, warming.InputError("it ran out of memory")])
def test_a_simulation_waits_for_the_compiler_and_then_goes_on(monkeypatch, trouble):
    may_finish = threading.Event()

    def compile_in_subprocess(*_):
        may_finish.wait(60)
        if trouble:
            raise trouble

    monkeypatch.setattr(compile_cache, "is_on_disk", lambda _: False)
    monkeypatch.setattr(warming, "run_in_subprocess", compile_in_subprocess)
    warming.start_warming()
    warming.wait_for_warming(while_waiting=may_finish.set)
    assert may_finish.is_set()
