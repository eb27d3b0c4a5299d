"""Signal networks and continuous processes."""

import math

import pytest
from scipy import stats

from dss.analyses.replay import replay
from dss.analyses.what_if import compare
from dss.calculators.staffing import staff
from dss.engine.running import Run
from dss.errors import InputError
from tests.helpers import (
    agrees,
    catalog,
    example,
    exp,
    fixed,
    matches_markov,
    model,
    run,
    story,
    system,
    times_of,
)


def network(components, events=(), hours=100, **settings):
    return model(
        hours,
        components=components,
        network={"outputs": [list(components)[-1]], "events": list(events), **settings},
    )


def test_an_active_component_stops_without_power_and_fails_without_input():
    components = {"pump": {"type": "active", "power": ["bus"], "inputs": ["suction"]}}
    events = [
        {"hours": 1, "set": {"bus": False}},
        {"hours": 2, "set": {"bus": True}},
        {"hours": 3, "set": {"suction": False}},
    ]
    written = network(components, events, signals={"bus": True, "suction": True})
    assert [row for row in story(written) if row[1] == "pump"] == [
        (1, "pump", "standby"),
        (2, "pump", "running"),
        (3, "pump", "failed, not repairable"),
    ]


def test_a_pump_and_its_valve_ordered_on_together_do_not_run_dry():
    components = {
        "pump": {"type": "active", "command": ["go"], "inputs": ["valve"]},
        "valve": {"type": "valve", "command": ["go"]},
    }
    written = network(components, [{"hours": 5, "set": {"go": True}}], signals={"go": False})
    assert (5, "pump", "running") in story(written)


def test_a_valve_flips_sticks_and_follows_its_command_again_after_repair():
    components = {"valve": {"type": "valve", "command": ["go"], "failure": fixed(10), "repair": fixed(5)}}
    written = network(components, hours=16, signals={"go": False})
    assert story(written) == [
        (10, "valve", "stuck-open, under repair"),
        (10, "system", "up"),
        (15, "valve", "closed"),
        (15, "system", "down"),
    ]


def test_each_move_of_a_check_valve_is_a_demand():
    components = {"check": {"type": "check-valve", "inputs": ["flow"], "demand_failure": 0.2}}
    events = [{"hours": 1, "set": {"flow": False}}, {"hours": 2, "set": {"flow": True}}]
    result = run(network(components, events, signals={"flow": True}), times=[0, 2])
    agrees(result.curve[0].unavailability, 0.2)
    agrees(result.curve[1].unavailability, 0.2 + 0.8 * 0.8 * 0.2)  # stuck open still passes


def test_a_spare_started_by_a_negated_command_against_the_closed_form():
    components = {
        "duty": {"type": "active", "failure": exp(100)},
        "spare": {"type": "active", "failure": exp(100), "command": ["not duty"], "demand_failure": 0.1},
    }
    result = run(network(components, outputs=["duty", "spare"]))
    agrees(result.reliability, math.exp(-1) * (1 + 0.9))
    assert result.sequences[0].steps == ["duty failed", "spare failed"]


def test_phases_age_a_pump_only_at_sea_and_need_it_only_there():
    events = [
        {"hours": 30, "every": 50, "set": {"sea": False}, "need": 0},
        {"hours": 50, "every": 50, "set": {"sea": True}, "need": 1},
    ]
    components = {"pump": {"type": "active", "command": ["sea"], "failure": exp(100)}}
    agrees(run(network(components, events, hours=99, signals={"sea": True})).reliability, math.exp(-0.6))


def test_a_shock_fails_several_at_once_and_they_queue_for_one_repairer():
    components = {name: {"type": "active", "repair": fixed(4)} for name in "AB"}
    events = [{"hours": 10, "fail": ["A"], "force": {"B": "failed"}}]
    written = network(components, events, outputs=["A", "B"], need=2)
    written = written.model_copy(update={"repair": written.repair.model_copy(update={"repairers": 1})})
    result = run(written, 10)
    assert (result.failures.value, result.downtime_hours.value) == (1, 8)
    assert result.sequences[0].steps == ["A failed", "B failed"]


def test_a_loop_that_holds_itself_in_settles():
    components = {
        "relay": {"type": "switch", "command": ["button", "lamp"]},
        "lamp": {"type": "passive", "inputs": ["relay"]},
    }
    written = network(components, [{"hours": 1, "set": {"button": False}}], signals={"button": True})
    assert run(written, 10).downtime_hours.value == 0


def test_a_loop_that_never_settles_names_its_components():
    components = {"bystander": {"type": "passive"}, "bell": {"type": "switch", "command": ["not clapper"]}}
    components["clapper"] = {"type": "passive", "inputs": ["bell"]}
    with pytest.raises(InputError, match="never settle: bell, clapper keep"):
        run(network(components), 10)


def test_a_network_with_one_repairer_against_markov():
    def moves(failed):
        return [((2 - failed) / 100, failed + 1)] * (failed < 2) + [(1 / 20, failed - 1)] * (failed > 0)

    components = {name: {"type": "active", "failure": exp(100), "repair": exp(20)} for name in "AB"}
    written = model(300, components=components, network={"outputs": ["A", "B"]}, repair={"repairers": 1})
    matches_markov(written, 0, moves, lambda failed: failed == 2)


def test_variance_and_percentiles_of_the_mission_average_against_the_closed_form():
    result = run(network({"A": {"type": "active", "failure": exp(50)}}))
    share_down = (
        stats.expon(scale=0.5).expect(lambda t: max(1 - t, 0)),
        stats.expon(scale=0.5).expect(lambda t: max(1 - t, 0) ** 2),
    )
    assert result.unavailability_variance == pytest.approx(share_down[1] - share_down[0] ** 2, rel=0.01)
    for percent in (50, 90):
        found = result.unavailability_percentiles[str(percent)]
        assert found.low <= 1 + 0.5 * math.log(percent / 100) <= found.high < 1.04 * found.low


def tank(hours=100, components=None, **settings):
    levels = {"model": "tank", "start": 5, "dry_out": 0, "low": 2, "high": 8, "overflow": 10}
    return model(hours, components=components or {"V": {"type": "valve"}}, process=levels | settings)


def test_a_constant_rate_crosses_at_the_exact_time():
    assert story(tank(outlets={"V": {"rate": 0.7}})) == [(round(5 / 0.7, 6), "system", "down: dry-out")]


@pytest.mark.parametrize("accuracy", [1e-3, 1e-6])
def test_a_gravity_drain_follows_torricelli_to_the_stated_accuracy(accuracy):
    written = tank(outlets={"V": {"rate": 1, "gravity": True}}, outlet_level=-1, accuracy=accuracy)
    exact = 2 * math.sqrt(11) * (math.sqrt(6) - 1)
    assert times_of(written, "system", "dry-out") == [
        pytest.approx(exact, rel=3.4 * accuracy)
    ]  # the least rate is 0.3


def test_a_gravity_drain_comes_to_rest_where_it_matches_the_inflow():
    flows = {
        "inlets": {"A": {"rate": 0.5}},
        "outlets": {"V": {"rate": 1, "gravity": True}},
        "outlet_level": 0,
    }
    written = tank(1000, {name: {"type": "valve"} for name in "AV"}, **flows)
    assert replay(system(written), Run()).variables["level"][-1][1] == pytest.approx(2.5, abs=2e-3)


def test_a_dead_band_sets_the_switching_times():
    written = tank(16, consumption=1, dead_band=2, inlets={"V": {"rate": 2, "runs": ["low"]}})
    assert [hours for hours, *_ in story(written)] == pytest.approx([3, 5, 7, 9, 11, 13, 15], abs=1e-5)


def test_the_controller_acts_only_at_a_scan():
    written = tank(7, consumption=0.9, scan_hours=2, inlets={"V": {"rate": 2, "runs": ["low"]}})
    assert story(written) == [(4, "V", "open"), (6, "V", "closed")]


@pytest.mark.parametrize("scan", [0, 1e-9])
def test_a_chattering_controller_holds_the_level_and_the_run_ends(scan):
    written = tank(1000, consumption=1, scan_hours=scan, inlets={"V": {"rate": 2, "runs": ["low"]}})
    result = run(written, 3)
    assert result.unreliability.value == 0 and "switches at most every" in result.accuracy[0]


def test_a_repaired_tank_comes_back():
    pump = {"V": {"type": "active", "failure": fixed(1), "repair": fixed(10)}}
    written = tank(11.5, pump, consumption=1, inlets={"V": {"rate": 2}})
    assert [row for row in story(written) if row[1] == "system"] == [
        (7, "system", "down: dry-out"),
        (11, "system", "up"),
    ]


def test_sequences_are_ranked_and_add_up_to_their_mode():
    result = run(example("tank-a"), 50_000)
    chances = [each.probability.value for each in result.sequences]
    assert chances == sorted(chances, reverse=True)
    overflows = [each for each in result.sequences if each.mode == "overflow"]
    assert sum(each.probability.value for each in overflows) == pytest.approx(
        result.modes["overflow"].value, abs=0.002
    )
    assert "unit3 stuck-open" in overflows[0].steps


def test_staffing_and_what_ifs_work_on_the_service_tank():
    base = system(example("fuel-service-tank"))
    nobody, one = staff([base], Run(4000), catalog()).levels[:2]
    assert nobody.downtime_hours.low > 10 * one.downtime_hours.high
    smaller = system(example("fuel-service-tank", process={"dry_out": 7}))
    assert compare(base, {"smaller": smaller}, Run(8000)).variants[0].downtime_change.low > 0


def test_a_set_point_close_to_a_limit_is_still_held():
    written = tank(
        20,
        start=9.9,
        low=9.92,
        high=9.99,
        consumption=0.1,
        scan_hours=0.01,
        inlets={"V": {"rate": 1, "runs": ["low"]}},
    )
    assert run(written, 1).unreliability.value == 0


def test_a_dry_out_is_blamed_on_its_cause_and_not_on_a_bystander():
    components = {
        "V": {"type": "active", "failure": fixed(1)},
        "lamp": {"type": "passive", "failure": fixed(3)},
    }
    result = run(tank(20, components, consumption=1, inlets={"V": {"rate": 2}}), 1)
    assert [each.system_downtime_hours.value for each in result.components] == [13, 0]
    assert result.sequences[0].steps == ["V failed"]
