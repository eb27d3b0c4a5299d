"""Routes, cost-optimal overhauls and the risk-based plan."""

import csv
import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.analyses.costs import pricing
from dss.calculators.best_minimum import Tried, best_minimum
from dss.calculators.overhauls import Pair
from dss.calculators.risk import plan_by_risk
from dss.calculators.voyage import plan_overhauls
from dss.descriptions import OverhaulPolicy
from dss.engine.running import Run
from dss.errors import InputError
from dss.model.evidence import Evidence
from dss.model.life import Life
from dss.model.timeline import lay_out
from tests.helpers import catalog, example, fixed, model, weibull

TODAY = dt.date(2025, 1, 1)
PUMP = "sea water pump"


@pytest.mark.parametrize(
    ("workshops", "policy", "first", "overhauls", "waiting", "total"),
    [
        ("ABC", "react", ("C", 2103.4), 10, 1225.8, 72_291),
        ("ABC", "look-ahead", ("B", 1862.1), 11, 0, 69_994),
        ("A", "react", ("A", 2524.1), 10, 4591.3, 79_358),
        ("A", "look-ahead", ("A", 1682.8), 12, 0, 70_208),
    ],
)
def test_pump_voyage(services, workshops, policy, first, overhauls, waiting, total):
    plans = services.studies.plan("example:pump-voyage", TODAY, 0.9, workshops=list(workshops)).policies
    (plan,) = (each for each in plans if (each.unit, each.name) == (PUMP, policy))
    assert (plan.work[0].port, round(plan.work[0].running_hours, 1)) == first
    assert (plan.overhauls, round(plan.waiting_hours, 1), round(plan.total_cost)) == (
        overhauls,
        waiting,
        total,
    )


def test_expected_failures_are_a_line_that_can_be_switched_on():
    written = example("pump-voyage", costs={"add": ["expected-failures"]})
    plan = plan_overhauls(written, Evidence(catalog()), written.route, TODAY, 0.9).policies[1]
    end = lay_out(written.route, TODAY).running("at-sea", 21_900)
    lives = np.diff([0, *(job.running_hours for job in plan.work), end])
    assert plan.costs["failures"] == pytest.approx(5000 * sum((lives / 5000) ** 2.5), rel=1e-5)


legs = st.lists(
    st.fixed_dictionaries(
        {
            "miles": st.integers(900, 6000),
            "port_hours": st.sampled_from([1, 3, 30]),
            "workshop": st.booleans(),
        }
    ),
    min_size=1,
    max_size=4,
).map(lambda rows: [row | {"to": f"port {number}"} for number, row in enumerate(rows)])


def voyage(route_legs, shape=2.5, **pump):
    written = {
        "failure": weibull(shape, 5000),
        "motor_kw": 20,
        "pumping_kw": 14,
        "wear": 0.5,
        "overhaul_hours": 2,
        **pump,
    }
    return model(route={"knots": 14, "docking_hours": 9000, "legs": route_legs}, overhauls={PUMP: written})


@given(legs, st.floats(1.5, 4), st.sampled_from(["react", "look-ahead"]), st.booleans())
def test_the_optimiser_is_never_beaten_by_a_fine_grid(route_legs, shape, name, failures):
    written = voyage(route_legs, shape, loss_per_overhaul=0.0005)
    pump, policy = written.overhauls[PUMP], catalog().get(OverhaulPolicy, name)
    pair = Pair(PUMP, pump, Life.read(pump.failure, catalog()), 0, lay_out(written.route, TODAY))
    prices = pricing(
        "voyage", written.costs.model_copy(update={"add": ["expected-failures"] * failures}), catalog()
    )
    brute = Tried.of(pair, policy, prices, np.linspace(0.5, 0.999, 49_999)).costs.min()
    best = best_minimum(pair, policy, prices)
    assert (
        Tried.of(pair, policy, prices, np.array([best.place])).costs[0] if best else np.inf
    ) <= brute + 1e-6


@given(legs, st.floats(0.6, 0.99), st.sampled_from(["at-sea", 0.5]))
def test_look_ahead_keeps_its_minimum_and_overhauls_need_a_workshop(route_legs, minimum, runs):
    written = voyage(route_legs, runs=runs)
    timeline = lay_out(written.route, TODAY)
    react, ahead = plan_overhauls(written, Evidence(catalog()), written.route, TODAY, minimum).policies
    usable = {leg["to"] for leg in route_legs if leg["workshop"] and leg["port_hours"] >= 2}
    assert {job.port for job in (*react.work, *ahead.work)} <= usable
    stops = timeline.running(
        runs, [0, *(c.arrives for c in timeline.calls if c.port in usable and c.arrives < 9000), 9000]
    )
    life = stats.weibull_min(2.5, scale=5000)
    assert ahead.keeps_minimum == (life.sf(np.diff(stops).max()) >= minimum)
    if ahead.keeps_minimum:
        longest = np.diff([0, *(job.running_hours for job in ahead.work), stops[-1]]).max()
        assert life.sf(longest) >= minimum - 1e-6 and ahead.waiting_hours == 0


def test_the_present_schedule_and_the_sweeps(services):
    result = services.studies.plan("example:pump-voyage", TODAY, sweeps=Run())
    present = result.present[0]
    assert np.diff([0, *(job.running_hours for job in present.work)]).max() <= 1500
    assert result.policies[1].saving == pytest.approx(present.total_cost - result.policies[1].total_cost)
    at_12 = services.models.open("example:pump-voyage").changed({"route": {"knots": 12}})
    (point,) = (
        p for p in result.sweeps if (p.unit, p.policy, p.varied, p.value) == (PUMP, "look-ahead", "speed", 12)
    )
    assert point.total_cost == pytest.approx(
        services.studies.plan(at_12, TODAY).policies[1].total_cost, rel=1e-4
    )


def test_pump_parts(dss):
    parts = {part["name"]: part for part in dss("risk", "example:pump-parts")["parts"]}
    published = [4260, 7620, 10160, 25960, 3880, 14230, 12460, 32430, 6850, 12310, 15650, 28500]
    published += [5410, 16060, 4250, 15380, 6080, 11730, 7850, 9890, 4700, 3460, 4590, 3920]
    assert [part["interval_hours"] for part in parts.values()] == pytest.approx(
        [1925, *published[1:]], abs=10
    )
    seal = parts["SW 3 Mechanical seal"]
    assert (seal["probability"], seal["risk"]) == pytest.approx((6.36e-7, 2.86e-6), rel=1e-3, abs=0)
    assert (round(seal["remaining_hours"]), seal["consequence"]) == (5509, 4.5)


ROUTE = {
    "knots": 10,
    "docking_hours": 2000,
    "legs": [
        {"to": "B", "miles": 1000, "port_hours": 20},
        {"to": "A", "miles": 1000, "port_hours": 20, "workshop": True},
    ],
}


def assess(*parts, route=ROUTE, **tables):
    scored = {"unit": "pump", "causes": [{"performance": 9}], "age_hours": 0}
    written = model(
        route=route, parts=[scored | {"part": f"part {n}"} | part for n, part in enumerate(parts)], **tables
    )
    return plan_by_risk(written, Evidence(catalog()), written.route, TODAY)


def test_a_due_time_is_placed_on_the_route_by_hand():
    lives = [
        {"failure": fixed(550)},
        {"failure": fixed(150)},
        {"failure": fixed(100), "age_hours": 120},
        {"failure": fixed(5000)},
    ]
    planned, unreachable, overdue, far = assess(*lives).parts
    assert (planned.due_date, planned.due_miles) == (
        dt.date(2025, 1, 28),
        5500,
    )  # 550 h at sea and five stays
    assert (planned.port, planned.port_date) == ("A", dt.date(2025, 1, 20))
    assert [each.status for each in (unreachable, overdue, far)] == [
        "no workshop in time",
        "overdue",
        "not due on this route",
    ]


def test_a_unit_that_runs_in_port():
    assert assess({"failure": fixed(50), "runs": "in-port"}).parts[0].due_miles == 3000


def test_scores_classes_and_the_chance_before_the_next_workshop():
    causes = [{"symptom": "noise", "performance": 8}, {"symptom": "spill", "safety": 6, "environment": 8}]
    parts = [{"failure": weibull(2, 1000), "age_hours": age, "causes": causes} for age in (10, 100, 300)]
    result, life = assess(*parts, risk={"risk_limit": 0.25}), stats.weibull_min(2, scale=1000)
    assert [part.risk_class for part in result.parts] == ["low", "medium", "high"]
    middle = result.parts[1]
    assert (middle.consequence, middle.worst_symptom) == (5, "spill")
    assert middle.interval_hours == pytest.approx(life.ppf(0.05))
    assert middle.chance_before_next_workshop == pytest.approx(1 - life.sf(300) / life.sf(100))


def test_close_jobs_on_one_unit_are_grouped():
    parts = [
        {"failure": fixed(250)},
        {"failure": fixed(450)},
        {"failure": fixed(450), "unit": "other"},
        {"failure": fixed(1450)},
    ]
    work = assess(*parts, risk={"group_within_days": 15}).work
    assert [(job.unit, job.parts, job.brought_forward) for job in work] == [
        ("pump", ["part 0", "part 1"], ["part 1"]),
        ("other", ["part 2"], []),
        ("pump", ["part 3"], []),
    ]


def test_an_unknown_age_is_not_taken_for_new():
    (part,) = assess({"failure": fixed(250), "age_hours": None}).parts
    assert (part.status, part.remaining_hours, part.port) == ("age not known", None, None)


def test_a_route_that_began_earlier_is_taken_up_at_today():
    timeline = lay_out(model(route=ROUTE | {"departure": dt.date(2024, 12, 30)}).route, TODAY)
    assert (timeline.calls[0].arrives, timeline.calls[0].miles, timeline.end) == (52, 520, 1952)
    with pytest.raises(InputError, match="it ended on"):
        lay_out(model(route=ROUTE | {"departure": dt.date(2020, 1, 1)}).route, TODAY)


def test_an_imported_dated_schedule_is_shared_by_the_vessel_and_exported(dss, write):
    text = (
        "Port;Distance "
        "(nm);ETA;ETD;Workshop\nOslo;;;01.01.2025;\nHull;600;03.01.2025;20.01.2025;Yes\nVigo;800;25.01.2025;30.06.2025;no\n"
    )
    dss("route", write("route.csv", text), "--vessel", "Example research ship")
    result = dss(
        "risk", "example:pump-parts", "--today", "2025-01-01", "--out", "work.csv", "--calendar", "work.ics"
    )
    assert [(job["unit"], job["port"], job["date"]) for job in result["work"]] == [
        ("SW 1", "Hull", "2025-01-03")
    ]
    with open("work.csv", encoding="utf-8-sig") as table, open("work.ics") as calendar:
        assert next(csv.DictReader(table))["Port"] == "Hull"
        assert "DTSTART;VALUE=DATE:20250103" in calendar.read()


def test_a_long_job_is_not_put_in_a_stay_too_short_for_it():
    route = ROUTE | {"legs": [ROUTE["legs"][0] | {"workshop": True, "port_hours": 3}, ROUTE["legs"][1]]}
    work = assess({"failure": fixed(150)}, {"failure": fixed(250), "overhaul_hours": 10}, route=route).work
    assert [(job.port, job.parts) for job in work] == [("B", ["part 0"]), ("A", ["part 1"])]
    leaving_soon = route | {"departure": dt.datetime(2024, 12, 22, 18)}  # one hour of the stay at A is left
    assert (
        assess({"failure": fixed(50), "overhaul_hours": 10}, route=leaving_soon).parts[0].status
        == "no workshop in time"
    )


def test_a_worn_duty_pump_costs_one_early_overhaul_and_no_more(services):
    def cheapest(age):
        file = services.models.open("example:pump-voyage").changed({"costs": {"add": ["expected-failures"]}})
        return services.studies.plan(file.changed({"overhauls": {PUMP: {"age_hours": age}}}), TODAY).policies[
            1
        ]

    assert cheapest(4500).total_cost == pytest.approx(cheapest(0).total_cost + 400, abs=100)
