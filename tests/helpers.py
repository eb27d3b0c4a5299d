"""Short ways to write models, and the independent answers that they are checked against."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

from dss.analyses.reliability import simulate
from dss.analyses.replay import replay
from dss.descriptions import LogFormat
from dss.engine.running import Run
from dss.files import DATA, parse_toml
from dss.model.evidence import Evidence
from dss.model.reading import merged, to_model
from dss.model.resolving import resolve
from dss.reading.vocabulary import Vocabulary
from dss.registry import loading

ROOT = Path(__file__).parent.parent
AWKWARD = ROOT / "tests" / "awkward"
PUBLIC = ROOT.parent / "shared" / "public"
FLEET = ROOT.parent / "shared" / "fleet"
needs_fleet = pytest.mark.skipif(not FLEET.is_dir(), reason="the synthetic fleet is not beside the checkout")
needs_public = pytest.mark.skipif(
    not PUBLIC.is_dir(), reason="the public data sets are not beside the checkout"
)


def public_answers(section):
    return json.loads((PUBLIC / "answers.json").read_text())[section]


@cache
def catalog():
    return loading.load([])


@cache
def vocabulary():
    return Vocabulary(catalog().every(LogFormat))


def exp(mean):
    return {"model": "exponential", "mean": mean}


def fixed(hours):
    return {"model": "fixed", "hours": hours}


def weibull(shape, scale):
    return {"model": "weibull", "shape": shape, "scale": scale}


def example(name, **changes):
    return to_model(merged(parse_toml((DATA / "models" / f"{name}.toml").read_text()), changes))


def model(hours=100, **tables):
    if "network" not in tables and "process" not in tables and "components" in tables:
        tables.setdefault("top", list(tables.get("blocks") or tables["components"])[-1])
    return to_model({"format": 1, "name": "test", "mission_hours": hours, **tables})


def system(written):
    return resolve(written, Evidence(catalog()))


def run(written, histories=200_000, **options):
    return simulate(system(written), Run(histories, seed=7), **options)


def agrees(estimate, expected, slack=0.0):
    """Within four standard errors. Text is a printed figure, and gets half a unit of its last digit too."""
    if isinstance(expected, str):
        slack += 0.5 * 10 ** -len(expected.partition(".")[2])
    error = (estimate.high - estimate.low) / 3.92
    assert abs(estimate.value - float(expected)) <= 4 * error + slack + 1e-12, (
        f"{estimate} against {expected}"
    )


def sharp(estimate):
    """Whether an error of 2% would be caught."""
    return 4 * (estimate.high - estimate.low) / 3.92 < 0.02 * estimate.value


def markov(start, moves, is_down, hours):
    """Unreliability and mean unavailability of a chain. `moves(state)` yields (rate, next state)."""
    states, rates = [start], []
    for state in states:
        for rate, target in moves(state):
            states += [target] if target not in states else []
            rates.append((states.index(state), states.index(target), rate))
    size, down = len(states), np.array([is_down(state) for state in states], dtype=float)
    generator = np.zeros((size + 1, size + 1))
    for origin, target, rate in rates:
        generator[origin, target] += rate
        generator[origin, origin] -= rate
    absorbing = generator[:size, :size] * (1 - down)[:, None]
    generator[:size, size] = down
    return expm(absorbing * hours)[0] @ down, expm(generator * hours)[0, size] / hours


def matches_markov(written, start, moves, is_down, histories=400_000):
    result = run(written, histories)
    unreliability, unavailability = markov(start, moves, is_down, written.mission_hours)
    agrees(result.unreliability, unreliability)
    agrees(result.unavailability, unavailability)
    assert sharp(result.unreliability)


def story(written):
    """What happens after hour 0, when everything takes its mean time."""
    events = replay(system(written), Run(), at_mean=True).events
    return [(round(event.hours, 6), event.name, event.state) for event in events if event.hours > 0]


def times_of(written, name, state):
    return [hours for hours, who, what in story(written) if who == name and state in what]
