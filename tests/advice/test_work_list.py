"""A work list fits the stay, the hands and the reserves."""

import datetime as dt
from collections import Counter
from dataclasses import replace
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from dss.advice.tasks import Origin, Task
from dss.advice.work.advisor import warnings_of
from dss.advice.work.notes import lines
from dss.advice.work.schedule import Obstacle, work_list
from dss.descriptions import OverhaulPolicy
from dss.model.timeline import Call, Timeline
from dss.ship.routines import Effort
from tests.helpers import catalog, exp
from tests.plants import NORMS, kind_of, particulars, pumps

START = dt.datetime(2026, 6, 15)
TODAY = START.date()
GENERATORS = kind_of(pumps(3, exp(5000), need=2)).members


def overhaul(member, days, hours=10, man_hours=20):
    due = TODAY + dt.timedelta(days)
    effort = Effort(man_hours, hours)
    return Task(
        member.name, "", "Overhaul", Origin.JOB_LIST, due, effort, "overhaul", member, is_overhaul=True
    )


def route(*stays):
    """A call every ten days. Each stay is its hours, and whether the port has a workshop."""
    calls = [
        Call(f"Port {n}", 240 * n, 240 * n + hours, 100 * n, has) for n, (hours, has) in enumerate(stays, 1)
    ]
    return Timeline(START, tuple(calls), calls[-1].leaves, False)


def ports(work):
    return [stop.port for stop in work.stops for _ in stop.tasks]


def test_three_generators_that_fall_due_together_go_to_three_calls():
    work = work_list(
        [overhaul(each, 35) for each in GENERATORS], route(*[(36, True)] * 4), particulars(), NORMS, TODAY
    )
    assert ports(work) == ["Port 1", "Port 2", "Port 3"]


def test_nothing_else_is_opened_while_one_of_the_group_is_out():
    plant = pumps(3, exp(5000), need=2)
    out = kind_of(pumps(3, exp(5000), need=2, out_until_hours=9999)).members[0].item
    members = kind_of(plant.with_items(lambda item: out if item.name == "P1" else item)).members
    due = TODAY + dt.timedelta(21)
    repair = Task("P1", "", "Repair", Origin.DEFECT, due, Effort(8, 6), "d", members[0], ends_outage=True)
    work = work_list(
        [overhaul(members[1], 12), repair], route(*[(36, True)] * 4), particulars(), NORMS, TODAY
    )
    assert [work.stop_of(task).port for task in work.tasks] == ["Port 3", "Port 2"]
    assert "late: no earlier call fits it" in lines(work)[1].note


def test_a_route_with_no_workshop_says_so():
    work = work_list(
        [overhaul(GENERATORS[0], 15)], route((36, False), (36, False)), particulars(), NORMS, TODAY
    )
    assert [each.why for each in work.unplaced] == [Obstacle.NO_WORKSHOP]
    assert "No port on her route has a workshop" in warnings_of(work)[0]


def service(member, days, hours=30, man_hours=10):
    return replace(overhaul(member, days, hours, man_hours), title="Top overhaul", is_overhaul=False)


def test_long_jobs_at_sea_on_one_group_start_one_after_another_and_in_time():
    work = work_list([service(each, 20) for each in GENERATORS], None, particulars(), NORMS, TODAY)
    assert [(each.start - TODAY).days for each in work.under_way] == [14, 17, 20]
    assert "Start on 29 Jun" in lines(work)[0].note


@given(st.lists(st.tuples(st.sampled_from(GENERATORS), st.integers(-10, 20), st.integers(4, 80)), max_size=8))
def test_no_two_units_of_a_group_are_open_at_sea_on_one_day(jobs):
    work = work_list([service(*job) for job in jobs], None, particulars(), NORMS, TODAY)
    assert len(work.under_way) == len(jobs) and all(each.start >= TODAY for each in work.under_way)
    for first, later in combinations(work.under_way, 2):
        working_hours_between = 10 * (later.start - first.start).days
        assert first.task.unit == later.task.unit or working_hours_between >= first.task.effort.hours


def test_a_survey_is_not_held_at_sea():
    survey = replace(service(GENERATORS[0], 15, hours=2), needs_surveyor=True)
    assert ports(work_list([survey], route((36, False)), particulars(), NORMS, TODAY)) == ["Port 1"]


def test_a_repair_that_cannot_wait_but_misses_the_next_call_says_so():
    repair = replace(service(GENERATORS[0], 60, hours=10), origin=Origin.DEFECT, cannot_wait=True)
    (line,) = lines(work_list([repair], route((4, False), (36, False)), particulars(), NORMS, TODAY))
    assert line.where == "Port 2" and "should not wait so long" in line.note


JOBS = st.tuples(st.sampled_from(GENERATORS), st.integers(-10, 90), st.integers(1, 80), st.integers(1, 200))
STAYS = st.tuples(st.integers(2, 100), st.booleans())


@given(st.lists(JOBS, max_size=12), st.lists(STAYS, min_size=1, max_size=6), st.integers(2, 6))
def test_every_job_is_listed_once_and_no_call_is_overloaded(jobs, stays, engineers):
    tasks = [overhaul(*job) for job in jobs]
    work = work_list(tasks, route(*stays), particulars(engineers=engineers, shore_hands=1), NORMS, TODAY)
    assert Counter(map(id, work.tasks)) == Counter(map(id, tasks))
    for stop, (hours, has_workshop) in zip(work.stops, stays, strict=True):
        assert has_workshop or not stop.tasks
        assert all(task.effort.hours <= hours for task in stop.tasks)
        assert stop.man_hours <= engineers * min(hours, max(10, hours * 10 / 24)) + 1e-9
        assert len({task.unit for task in stop.tasks}) <= 1


def test_an_overhaul_policy_chooses_the_workshop():
    def port(policy):
        job = overhaul(GENERATORS[0], 25)
        return ports(work_list([job], route(*[(36, True)] * 4), particulars(), NORMS, TODAY, policy))

    at_once = OverhaulPolicy(name="at once", overhaul_now=lambda left, to_next: left > 0, may_wait=False)
    assert port(None) == port(catalog().get(OverhaulPolicy, "look-ahead")) == ["Port 2"]
    assert port(catalog().get(OverhaulPolicy, "react")) == ["Port 3"]
    assert port(at_once) == ["Port 1"]
