"""Results that are kept on disk, and the engine's compiling in the background."""

import threading

import pytest

from dss.engine import compile_cache, warming
from dss.engine.running import Run
from dss.presentation.advice import standings
from dss.workspace import cache as results
from dss.workspace.services import Services
from tests.ships import numbered, take_aboard


def test_a_kept_result_serves_another_run_until_its_inputs_or_the_code_change(tmp_path, monkeypatch):
    def kept(key, answer):
        return results.Results(tmp_path / "cache").kept("sum", key, lambda: answer)

    assert [kept("a", 1), kept("a", 2), kept("b", 3), kept("b", 4)] == [1, 1, 3, 3]
    monkeypatch.setattr(results, "_code_stamp", lambda: "another release")
    assert kept("b", 5) == 5


@pytest.mark.parametrize("bytes_left", [0, 30])
def test_a_damaged_result_is_worked_out_again(tmp_path, bytes_left):
    results.Results(tmp_path).kept("text", "a", lambda: "the first answer")
    (path,) = tmp_path.glob("*.pickle")
    path.write_bytes(path.read_bytes()[:bytes_left])
    assert results.Results(tmp_path).kept("text", "a", lambda: "again") == "again"


def test_a_cache_that_cannot_be_written_costs_only_the_work(write):
    assert results.Results(write("cache", "a file")).kept("sum", "a", lambda: 1) == 1


def test_only_a_ship_that_has_changed_is_advised_again(dss, write, workspace, monkeypatch):
    for vessel in ("Gannet", "Puffin"):
        take_aboard(dss, write, numbered({"Main engine": 1}), vessel)
    advised = []
    actions = standings.actions.actions
    monkeypatch.setattr(standings.actions, "actions", lambda of: advised.append(of.vessel) or actions(of))

    def advised_by_a_new_run():
        advised.clear()
        assert len(standings.standings(Services(workspace), Run()).ships) == 2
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
