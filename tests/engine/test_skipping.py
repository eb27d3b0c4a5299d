"""Histories that the kernel skips must change no result."""

import numpy as np
import pytest

from dss.analyses import what_if
from dss.engine.build import build
from dss.engine.chunks import execute
from dss.engine.crew import crew_of
from dss.engine.running import Run
from tests.helpers import example, system


def outcomes(program, first, count):
    found = np.zeros((2, program.values["n_watches"], count))
    return found, bool(execute(program, 3, first, count, found)["knows_quiet"])


@pytest.mark.parametrize("name", ["fuel-service-tank", "light-bulbs"])
def test_a_run_of_a_network_against_its_histories_run_one_by_one(name):
    plant = system(example(name))
    program = build([plant], crew_of(plant.model))
    together, has_skipped = outcomes(program, 0, 400)
    # A run of one history has no earlier one to learn from, so it skips nothing.
    alone = np.concatenate([outcomes(program, number, 1)[0] for number in range(400)], axis=2)
    assert has_skipped and alone.any()
    assert together == pytest.approx(alone)


def test_sensitivity_against_a_run_that_screens_nothing(monkeypatch):
    plant = system(example("tanker"))
    screens = []
    screen = what_if._screen
    monkeypatch.setattr(what_if, "_screen", lambda *given: screens.append(screen(*given)) or screens[-1])
    screened = what_if.sensitivity(plant, Run(5000)).effects
    monkeypatch.setattr(what_if, "_screen", lambda *given: None)
    plain = what_if.sensitivity(plant, Run(5000)).effects
    assert any(screens)
    for one, other in zip(screened, plain, strict=True):
        assert vars(one.downtime_change) == pytest.approx(vars(other.downtime_change), abs=1e-9)
        assert vars(one.unreliability_change) == pytest.approx(vars(other.unreliability_change), abs=1e-9)
