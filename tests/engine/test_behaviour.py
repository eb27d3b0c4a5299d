"""Each thing that the engine can model, against a closed form or a Markov chain."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.helpers import (
    agrees,
    exp,
    fixed,
    matches_markov,
    model,
    run,
    story,
    times_of,
    weibull,
)

LIFE, REPAIR = 100, 20
UNIT = {"failure": exp(LIFE), "repair": exp(REPAIR)}


@pytest.mark.parametrize(
    ("failure", "exact"),
    [
        ({"model": "exponential", "rate": 0.01}, stats.expon(scale=100)),
        (weibull(0.6, 100), stats.weibull_min(0.6, scale=100)),
        ({"model": "weibull-3", "shape": 2, "scale": 80, "location": 30}, stats.weibull_min(2, 30, 80)),
        ({"model": "lognormal", "mu": 4.3, "sigma": 0.8}, stats.lognorm(0.8, scale=math.exp(4.3))),
        ({"model": "gamma", "shape": 3, "scale": 30}, stats.gamma(3, scale=30)),
        ({"model": "normal", "mean": 60, "sd": 70}, stats.norm(60, 70)),
        ({"model": "gumbel-min", "location": 90, "scale": 50}, stats.gumbel_l(90, 50)),
        ({"model": "gumbel-max", "location": 50, "scale": 60}, stats.gumbel_r(50, 60)),
    ],
)
@pytest.mark.parametrize("age", [0, 120])
def test_every_family_from_any_age_against_scipy(failure, exact, age):
    result = run(model(components={"A": {"failure": failure, "age_hours": age}}), 400_000, times=[5, 50, 100])
    for point in result.curve:
        agrees(point.unreliability, 1 - exact.sf(age + point.hours) / exact.sf(age))


def test_the_exponential_sampler_far_into_both_tails():
    times = [0.001, 0.01, 0.1, 0.5, 1, 2, 4, 7, 8, 10]
    for point in run(model(10, components={"A": {"failure": exp(1)}}), 10_000_000, times=times).curve:
        agrees(point.unreliability, -math.expm1(-point.hours))


@pytest.mark.parametrize("ageing", [0, 0.4])
def test_cold_and_warm_standby_against_markov(ageing):
    def moves(failed):
        if failed < 2:
            yield (1 + ageing * (failed == 0)) / LIFE, failed + 1
        if failed:
            yield 1 / REPAIR, failed - 1

    blocks = {"top": {"standby": ["A"], "standby_ageing": ageing}}
    written = model(300, components={"A": UNIT | {"count": 2}}, blocks=blocks, repair={"repairers": 1})
    matches_markov(written, 0, moves, lambda failed: failed == 2)


def test_failure_to_start_against_markov():
    stalls = 0.2

    def moves(failed):
        if failed == 0:
            yield from [((1 - stalls) / LIFE, 1), (stalls / LIFE, 2)]
        elif failed == 1:
            yield from [(1 / LIFE, 2), (1 / REPAIR, 0)]
        else:
            yield 2 * (1 - stalls) / REPAIR, 1

    components = {"A": UNIT | {"count": 2, "demand_failure": stalls}}
    matches_markov(
        model(300, components=components, blocks={"top": {"standby": ["A"]}}), 0, moves, lambda f: f == 2
    )


def common_cause(life, beta):
    def moves(failed):
        if failed < 3:
            yield from [((3 - failed) * (1 - beta) / life, failed + 1), (beta / life, 3)]
        if failed:
            yield failed / REPAIR, failed - 1

    components, causes = (
        {"A": UNIT | {"count": 3, "failure": exp(life)}},
        {"sea": {"members": ["A"], "beta": beta}},
    )
    return model(500, components=components, blocks={"top": {"parallel": ["A"]}}, common_causes=causes), moves


def test_common_cause_against_markov():
    written, moves = common_cause(LIFE, 0.15)
    matches_markov(written, 0, moves, lambda failed: failed == 3)


def test_wait_and_start_up_against_markov():
    rates = [1 / LIFE, 1 / 30, 1 / REPAIR, 1 / 10]
    written = model(200, components={"A": UNIT | {"wait": exp(30), "startup": exp(10)}})
    matches_markov(written, 0, lambda phase: [(rates[phase], (phase + 1) % 4)], bool)


def test_repairable_only_sometimes_against_markov():
    table = {"up": [(0.7 / LIFE, "repair"), (0.3 / LIFE, "lost")], "repair": [(1 / REPAIR, "up")], "lost": []}
    matches_markov(
        model(400, components={"A": UNIT | {"repairable": 0.7}}), "up", table.get, lambda s: s != "up"
    )


@pytest.mark.parametrize("on_board", [0, 2])
def test_spares_without_resupply_against_poisson(on_board):
    components = {"A": {"failure": exp(LIFE), "repair": fixed(0), "spare": "seal"}}
    result = run(model(300, components=components, spares={"seal": {"on_board": on_board}}), times=[300])
    agrees(result.curve[0].unavailability, stats.poisson.sf(on_board, 3))


def test_spares_with_resupply_against_erlangs_loss_formula():
    components = {"A": {"failure": exp(LIFE), "repair": fixed(0), "spare": "seal"}}
    written = model(5000, components=components, spares={"seal": {"on_board": 1, "resupply_hours": 150}})
    load = 150 / LIFE
    agrees(run(written, 50_000, times=[5000]).curve[0].unavailability, load**2 / 2 / (1 + load + load**2 / 2))


@pytest.mark.parametrize("policy", ["first-come", "by-priority", "shortest-first"])
def test_queue_orders_against_markov(policy):
    repairs, priority = {"A": 60, "B": 30, "C": 10}, {"A": 1, "B": 3, "C": 2}
    order = {
        "first-come": lambda name: 0,
        "by-priority": lambda name: -priority[name],
        "shortest-first": repairs.get,
    }[policy]

    def moves(queue):
        for name in sorted(set(repairs) - set(queue)):
            yield 1 / 50, (*queue, name)[:1] + tuple(sorted((*queue, name)[1:], key=order))
        if queue:
            yield 1 / repairs[queue[0]], queue[1:]

    components = {
        name: {"failure": exp(50), "repair": exp(h), "priority": priority[name]}
        for name, h in repairs.items()
    }
    blocks = {"pair": {"parallel": ["A", "C"]}, "top": {"series": ["B", "pair"]}}
    written = model(600, components=components, blocks=blocks, repair={"repairers": 1, "policy": policy})
    matches_markov(written, (), moves, lambda queue: "B" in queue or {"A", "C"} <= set(queue), 100_000)


def failures_under(policy, hours=250, **more):
    component = {"failure": weibull(2, 100), "repair": fixed(0), "policy": policy, **more}
    return run(model(hours, components={"A": component})).failures


def test_minimal_repair_gives_the_cumulative_hazard():
    agrees(failures_under("minimal"), 2.5**2)
    agrees(failures_under("minimal", age_hours=100), 3.5**2 - 1)


def test_kijima_1_against_its_renewal_equation():
    """The age is a share of the time of the last failure, so failures obey a Volterra equation."""
    kept, step = 0.5, 0.25
    times, density = np.arange(step / 2, 250, step), []

    def next_failure(gap, age):
        return 2 * (gap + age) / 100**2 * np.exp((age**2 - (gap + age) ** 2) / 100**2)

    for n, time in enumerate(times):
        earlier = step * np.dot(density, next_failure(time - times[:n], kept * times[:n]))
        density.append((next_failure(time, 0) + earlier) / (1 - step / 2 * next_failure(0, kept * time)))
    agrees(failures_under({"name": "kijima-1", "age_kept": kept}), step * sum(density), 0.002)


@pytest.mark.parametrize(
    ("policy", "expected"), [("kijima-1", [100, 150, 175]), ("kijima-2", [100, 150, 200])]
)
def test_both_kijima_rules_by_hand(policy, expected):
    component = {"failure": fixed(100), "repair": fixed(0.001), "policy": {"name": policy, "age_kept": 0.5}}
    written = model(180 if policy == "kijima-1" else 210, components={"A": component})
    assert times_of(written, "system", "down") == pytest.approx(expected, abs=0.01)


def test_renewal_by_calendar_with_minimal_repair_between():
    agrees(failures_under(["minimal", {"name": "renew-by-calendar", "hours": 100}]), 1 + 1 + 0.5**2)


def test_renewal_by_age_against_renewal_theory():
    life = stats.weibull_min(2, scale=100)
    component = {"failure": weibull(2, 100), "repair": fixed(10), "renewal_hours": 2}
    component["policy"] = {"name": "renew-by-age", "hours": 60}
    result = run(model(200_000, components={"A": component}), 500)
    down = 10 * life.cdf(60) + 2 * life.sf(60)
    cycle = integrate.quad(life.sf, 0, 60)[0] + down
    agrees(result.failures, 200_000 * life.cdf(60) / cycle, 0.5)  # a planned stop is not a failure
    agrees(result.unavailability, down / cycle, 1e-4)


def test_a_standby_member_stops_whole_and_waits_as_the_spare():
    components = {
        name: {"failure": fixed(life), "repair": fixed(5)} for name, life in [("P", 10), ("V", 12), ("S", 20)]
    }
    blocks = {"line": {"series": ["P", "V"]}, "top": {"standby": ["line", "S"]}}
    assert story(model(33, components=components, blocks=blocks)) == [
        (10, "P", "failed, under repair"),
        (10, "V", "idle"),
        (10, "S", "running"),
        (15, "P", "idle"),
        (30, "P", "running"),
        (30, "V", "running"),
        (30, "S", "failed, under repair"),
        (32, "P", "idle"),
        (32, "V", "failed, under repair"),
        (32, "system", "down"),
    ]


def test_nested_standby_against_the_erlang_distribution():
    blocks = {"pair": {"standby": ["A"], "count": 2}, "top": {"standby": ["pair"]}}
    written = model(300, components={"A": {"failure": exp(LIFE), "count": 2}}, blocks=blocks)
    agrees(run(written).unreliability, stats.gamma.cdf(300, 4, scale=LIFE))


def test_a_shared_component_and_two_criteria_against_the_closed_form():
    components = {name: {"failure": exp(LIFE)} for name in ("A", "B", "bus")}
    blocks = {"a": {"series": ["A", "bus"]}, "b": {"series": ["B", "bus"]}, "half": {"parallel": ["a", "b"]}}
    written = model(
        50,
        components=components,
        blocks=blocks | {"full": {"series": ["a", "b"]}},
        criteria={"half": "half"},
        ages_while_down=False,
    )
    works, (full, half) = math.exp(-0.5), run(written).criteria
    agrees(full.reliability, works**3)
    agrees(half.reliability, works * (1 - (1 - works) ** 2))


RANKS = {"fitter": {"works": [8, 16]}, "electrician": {}, "cadet": {}}


def with_crew(on_board, components, **staffing):
    blocks = {"top": {"parallel": list(components)}}
    return model(
        60,
        components=components,
        blocks=blocks,
        staffing={"ranks": RANKS, "on_board": on_board, "on_watch": 0, **staffing},
    )


def job(fails_at, takes, **more):
    return {"failure": fixed(fails_at), "repair": fixed(takes), **more}


def test_work_pauses_outside_working_hours_unless_the_system_is_down():
    alone, backed = {"A": job(14, 5)}, {"A": job(14, 5), "B": job(1000, 1)}
    assert times_of(with_crew(["fitter"], backed), "A", "running")[0] == 24 + 8 + 3
    assert times_of(with_crew(["fitter"], alone), "A", "running")[0] == 19
    assert times_of(with_crew(["fitter"], alone, call_out=False), "A", "running")[0] == 35


def test_a_job_waits_for_its_rank_and_for_enough_people():
    jobs = {
        "A": job(30, 10, rank="electrician"),
        "B": job(31, 4, rank="electrician"),
        "C": job(32, 1),
        "D": job(32.5, 2, people=2),
    }
    written = with_crew(["electrician", "cadet"], jobs)
    assert [times_of(written, name, "running")[0] for name in "ABCD"] == [40, 44, 33, 46]


def test_two_person_jobs_against_markov():
    def moves(failed):
        return [((2 - failed) / LIFE, failed + 1)] * (failed < 2) + [(1 / REPAIR, failed - 1)] * (failed > 0)

    components, blocks = {"A": UNIT | {"count": 2, "people": 2}}, {"top": {"parallel": ["A"]}}
    matches_markov(
        model(300, components=components, blocks=blocks, repair={"repairers": 3}), 0, moves, lambda f: f == 2
    )


def renewed_pair(**tables):
    unit = job(1000, 1, count=2, renewal_hours=4, policy={"name": "renew-by-calendar", "hours": 100})
    return model(
        250, components={"A": unit | tables.pop("unit", {})}, blocks={"top": {"standby": ["A"]}}, **tables
    )


def test_duty_and_spare_are_renewed_in_turn():
    assert times_of(renewed_pair(), "system", "down") == []
    assert [len(times_of(renewed_pair(), name, "renewed")) for name in ("A 1", "A 2")] == [2, 2]


def test_a_renewal_waits_for_its_part_and_its_people_with_the_unit_running():
    one_seal = renewed_pair(unit={"spare": "seal"}, spares={"seal": {"on_board": 1}})
    assert [row[:2] for row in story(one_seal) if row[2] == "being renewed"] == [(100, "A 1")]
    assert story(renewed_pair(repair={"repairers": 0})) == []


def test_a_criterion_that_is_only_reported_calls_nobody_out():
    written = with_crew(["fitter"], {"A": job(14, 5), "B": job(1000, 1)})
    blocks = written.blocks | {"both": written.blocks["top"].model_copy(update={"need": 2})}
    assert (
        times_of(written.model_copy(update={"blocks": blocks, "criteria": {"both": "both"}}), "A", "running")[
            0
        ]
        == 35
    )
