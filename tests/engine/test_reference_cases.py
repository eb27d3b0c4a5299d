"""The simulated reference cases of docs/validation.md."""

import pytest

from dss.analyses.reliability import simulate
from dss.engine.running import Run
from tests.helpers import agrees, example, exp, fixed, model, run, sharp, system

SLOW_REPAIRS = {name: {"repair": fixed(30)} for name in ("P1", "P2", "P3")}
SLOW_REPAIRS |= {name: {"repair": fixed(29)} for name in ("PC1", "PC2")}


@pytest.mark.parametrize(
    ("components", "restart", "unreliability", "failures", "downtime"),
    [
        ({}, "all-repaired", "0.0347", "0.0353", "0.350"),
        (SLOW_REPAIRS, "all-repaired", "0.0907", "0.0944", "2.711"),
        ({}, "when-able", "0.0347", "0.0358", "0.178"),
        (SLOW_REPAIRS, "when-able", "0.0907", "0.0980", "1.423"),
    ],
)
def test_cooling(components, restart, unreliability, failures, downtime):
    result = run(example("cooling", components=components, repair={"restart": restart}), 2_000_000)
    agrees(result.unreliability, unreliability)
    agrees(result.failures, failures)
    agrees(result.downtime_hours, downtime)
    assert sharp(result.unreliability) and sharp(result.downtime_hours)


def test_cooling_pump_failures_and_blame():
    result = run(example("cooling"), 1_000_000)
    pumps = sum(each.failures.value for each in result.components if each.type == "centrifugal-pump")
    assert pumps == pytest.approx(1.357, abs=0.005)
    assert sum(each.system_downtime_hours.value for each in result.components) == pytest.approx(
        result.downtime_hours.value
    )


@pytest.mark.parametrize(
    ("name", "points", "mean"),
    [
        ("single", ["0.31606", "0.43233", "0.49084"], "0.4975"),
        ("delayed-repair", ["0.38082", "0.57030", "0.67200"], "0.66333"),
        ("two-of-three", ["0.47784", "0.65890", "0.73843"], "0.74630"),
    ],
)
def test_small_repairable_systems(name, points, mean):
    early = run(example(name, mission_hours=200), 200_000, times=[50, 100, 200])
    for point, expected in zip(early.curve, points, strict=True):
        agrees(point.unavailability, expected)
        assert sharp(point.unavailability)
    agrees(run(example(name), 10_000).unavailability, mean)


@pytest.mark.parametrize(
    ("name", "histories", "unreliability", "unavailability"),
    [("pump3", 2_000_000, "0.059421", "0.0020931"), ("cool15", 400_000, "0.642357", "0.0290")],
)
def test_limited_crews(name, histories, unreliability, unavailability):
    result = run(example(name), histories)
    agrees(result.unreliability, unreliability)
    agrees(result.unavailability, unavailability)
    assert sharp(result.unreliability) and sharp(result.unavailability)


def test_rare_pump3_is_found_without_being_asked_for():
    rare = system(example("pump3", components={"pump": {"failure": exp(1e6)}}))
    result = simulate(rare, Run(seed=7, within=0.005))
    agrees(result.unreliability, 6.6810e-8)
    assert "importance sampling" in result.method and result.unreliability.relative_width <= 0.005


def test_light_bulbs():
    result = run(example("light-bulbs"), 2_000_000, times=[0, 9.99, 10, 20])
    for point, lit in zip(result.curve, ["0.5040", "0.4990", "0.7236", "0.7191"], strict=True):
        agrees(point.unavailability.complement(), lit)


TANKS = {
    "tank-a": {"dry-out": "0.0062 0.0296 0.1097 0.1571", "overflow": "0.1846 0.4307 0.7446 0.8198"},
    "tank-f": {"dry-out": "0.0277 0.0833 0.2193 0.3022", "overflow": "0.1454 0.3458 0.6003 0.6637"},
}


@pytest.mark.parametrize(
    ("name", "scan", "histories", "slack"),
    [("tank-a", 1, 200_000, 0.001), ("tank-f", 1, 200_000, 0.001), ("tank-f", 0.1, 20_000, 0.003)],
)
def test_tanks(name, scan, histories, slack):
    result = run(example(name, process={"scan_hours": scan}), histories, times=[100, 200, 500, 1000])
    for mode, figures in TANKS[name].items():
        for point, expected in zip(result.curve, figures.split(), strict=True):
            agrees(point.modes[mode], expected, slack)
    assert sum(each.value for each in result.modes.values()) == pytest.approx(result.unreliability.value)


def test_two_of_three_as_a_network_agrees_with_its_block_form():
    times = {"failure": exp(100), "repair": exp(100)}
    components = {name: {"type": "active", **times} for name in "ABC"}
    components["valve"] = {"type": "valve", "inputs": list("ABC"), "need": 2, **times}
    network = model(10_000, components=components, network={"outputs": ["valve"]})
    agrees(run(network, 5000).unavailability, "0.74630")
    early = run(network.model_copy(update={"mission_hours": 200}), times=[50, 100, 200])
    for point, expected in zip(early.curve, ["0.47784", "0.65890", "0.73843"], strict=True):
        agrees(point.unavailability, expected)
