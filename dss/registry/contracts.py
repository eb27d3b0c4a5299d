"""Tries what a plugin returns against its hook's contract. A breach raises InputError."""

import math
from collections.abc import Mapping, Sequence
from functools import singledispatch
from itertools import pairwise
from typing import Any

import numpy as np

from dss import descriptions as d
from dss.advising import Advisor
from dss.errors import InputError, at
from dss.registry.catalog import Catalog
from dss.registry.parameters import check_known, check_numbers, family_and_parameters

MAX_STATES = 16
_PEOPLE = {"on_watch": (0, 1), "engineers": (2, 60), "shore_hands": (0, 100), "ratings": (0, 60)}
_FIGURE_LIMITS = {
    **_PEOPLE,
    **dict.fromkeys(("rest_hours_a_week", "work_hours_a_week"), (20, 130)),
    **dict.fromkeys(("duty_hours_a_week", "other_hours_a_week", "round_hours"), (0, 500)),
    "service_level": (0.5, 0.999),
    "lead_days": (0.1, 1000),
    "port_hours_a_day": (1, 24),
    **dict.fromkeys(("team", "cylinders"), (1, 30)),
}
_PART_KEYS = ("failure", "maker_interval_hours", "causes", "called", "per_cylinder", "renewed_with", "stops")


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise InputError(otherwise)


def _is_word_list(words: Sequence[str]) -> bool:
    return not isinstance(words, str) and all(isinstance(word, str) and word.strip() for word in words)


def _some_value(parameter: d.Parameter) -> float:
    if math.isfinite(parameter.high):
        return (max(parameter.low, parameter.high - 2) + parameter.high) / 2
    return max(parameter.low, 0) + 2


@singledispatch
def verify(item: object, catalog: Catalog) -> None:
    raise NotImplementedError


@verify.register
def _(family: d.FailureModel, catalog: Catalog) -> None:
    _require(family.distribution or family.closed_form, "it needs a distribution or a closed_form.")
    _require(family.distribution or not family.start, "a family that is fitted needs a distribution.")
    values = {parameter.name: _some_value(parameter) for parameter in family.parameters}
    if family.start:
        start = family.start(np.array([300.0, 700, 1000, 1400, 2200]))
        with at("start"):
            values = check_numbers(family.name, family.parameters, {k: float(v) for k, v in start.items()})
    chances = np.array([0.1, 0.5, 0.9])
    hours = None
    if family.distribution:
        frozen = family.distribution(**values)
        hours = frozen.ppf(chances)
        _require(
            np.all(np.diff(hours) > 0)
            and hours[-1] > 0
            and np.allclose(frozen.cdf(hours), chances, atol=1e-4)
            and np.allclose(frozen.isf(1 - chances), hours, rtol=1e-4)
            and np.allclose(np.exp(frozen.logsf(hours)), 1 - chances, atol=1e-4)
            and np.all(np.isfinite(frozen.logpdf(hours))),
            "its distribution must be a continuous SciPy distribution with positive lives.",
        )
    if family.closed_form:
        law = family.closed_form(**values)
        _require(law.scale >= 0 and law.power > 0 and law.location >= 0, "its closed_form is negative.")
        closed = law.location + law.scale * (-np.log1p(-chances)) ** law.power
        _require(hours is None or np.allclose(closed, hours), "its closed_form and distribution disagree.")


@verify.register
def _(kind: d.ComponentType, catalog: Catalog) -> None:
    _require(
        isinstance(kind.source, str) and kind.source.strip(),
        "it has no source. Say where its figures come from.",
    )
    _require(
        kind.failure or kind.states or kind.parts or kind.called,
        "it needs a failure model, parts or states, or the names that it is called by.",
    )
    _require(_is_word_list(kind.called), "give `called` as a list of names.")
    if kind.hours_per_day is not None:
        d.check_daily_use(kind.hours_per_day, called="hours_per_day")
    _require(isinstance(kind.effort, Mapping), "give `effort` as a table.")
    check_known(kind.effort, d.EFFORT_KEYS, "key of effort named")
    _require(
        all(_is_number(each, 1e-3, 1e12) for each in kind.effort.values()), "each effort must be above 0."
    )
    _require(kind.rate_sd is None or 0 < kind.rate_sd < math.inf, "rate_sd must be above 0.")
    written = {"failure": kind.failure, "repair": kind.repair}
    written["inspection.delay"] = (kind.inspection or {}).get("delay")
    for name, part in kind.parts.items():
        check_known(part, _PART_KEYS, f"key of part '{name}' named")
        with at(f"parts.{name}"):
            _verify_part(part)
        written[f"parts.{name}.failure"] = part.get("failure")
    for place, model in written.items():
        if model is not None:
            with at(place):
                family_and_parameters(model, catalog)
    _verify_states(kind.states)


def _verify_part(part: Mapping[str, Any]) -> None:
    for key in ("called", "renewed_with"):
        _require(_is_word_list(part.get(key, ())), f"give `{key}` as a list of names.")
    _require(isinstance(part.get("per_cylinder", False), bool), "per_cylinder must be true or false.")
    _require(_is_number(part.get("stops", 1), 1e-3, 1), "stops must be a share above 0, and at most 1.")


def _verify_states(states: Sequence[d.State]) -> None:
    working = [state.name for state in states if state.repaired_to is None]
    failed = [state.name for state in states if state.repaired_to is not None]
    _require(
        len({*working, *failed}) == len(states) <= MAX_STATES, f"give up to {MAX_STATES} distinct states."
    )
    _require(not states or states[0].name in working, "the first state, where it starts, must be working.")
    for state in states:
        with at(f"state '{state.name}'"):
            if state.name in working:
                check_known([state.fails_to], failed, "failed state")
            else:
                check_known([state.repaired_to], working, "working state")
            check_known(state.output or {}, d.SIGNALS, "signal")
            for move in state.moves:
                check_known(
                    [move.to], working + failed if state.name in working else failed, "reachable state"
                )
                check_known([move.stuck] if move.stuck else [], failed, "failed state")
                check_known(move.when, d.SIGNALS, "signal")


def _is_number(value: object, low: float, high: float) -> bool:
    return type(value) in (int, float) and isinstance(value, int | float) and low <= value <= high


def _verify_group(group: d.UnitGroup, has_process: bool) -> None:
    _require(isinstance(group.name, str) and group.name.strip(), "it has no name. Give it one.")
    _require(group.takes and _is_word_list(group.takes), "give `takes` as a list of types or names.")
    _require(type(group.need) is int and group.need >= 1, "need must be a whole number, 1 or more.")
    is_count = type(group.spare) is int and group.spare >= 0
    _require(group.spare is None or is_count, "spare must be a whole number, 0 or more.")
    check_known([group.arrangement], ["standby", "parallel"], "arrangement")
    shares = ["fails_to_start", "common_cause", "not_mendable", "standby_ageing"]
    for name in shares:
        _require(_is_number(getattr(group, name), 0, 1), f"{name} must be from 0 to 1. For 1%, write 0.01.")
    _require(group.standby_ageing < 1, "standby_ageing must be below 1.")
    _require(isinstance(group.sources, Mapping), "give `sources` as a table of figure = source.")
    check_known(group.sources, shares, "figure")
    is_interval = group.longest_test_hours is None or _is_number(group.longest_test_hours, 1, 1e6)
    _require(is_interval, "longest_test_hours must be 1 or more.")
    wanted = {"behaviour", "table", "duty", "standby"} if has_process else set()
    _require(
        set(group.in_process) == wanted,
        "with a process, and only then, in_process needs behaviour, table, duty and standby.",
    )


@verify.register
def _(template: d.SystemTemplate, catalog: Catalog) -> None:
    _require(template.groups, "it needs at least one group. Add one.")
    _require(not isinstance(template.serves, str), "give `serves` as a list.")
    check_known(template.serves, d.FUNCTIONS, "function")
    _require(_is_number(template.holds_hours, 0, 1e6), "holds_hours must be 0 or more.")
    for group in template.groups:
        with at(f"group '{group.name}'"):
            _verify_group(group, template.process is not None)
    names = {group.name for group in template.groups}
    _require(len(names) == len(template.groups), "two groups have one name. Rename one.")
    if template.process is not None:
        settings = dict(template.process)
        catalog.get(d.ProcessModel, str(settings.pop("model", "")))


@verify.register
def _(policy: d.RepairPolicy, catalog: Catalog) -> None:
    settings = {parameter.name: _some_value(parameter) for parameter in policy.settings}
    _require(
        policy.rank or policy.age_kept or policy.renew_at_age or policy.renew_every, "it decides nothing."
    )
    for key in ("rank", "age_kept", "renew_at_age", "renew_every"):
        rule = getattr(policy, key)
        _require(
            rule is None or callable(rule), f"give `{key}` as a function, such as lambda settings: 500.0."
        )
    _require(not policy.rank or math.isfinite(policy.rank(1.0, 8.0)), "rank must give a number.")
    _require(not policy.age_kept or 0 <= policy.age_kept(settings) <= 1, "age_kept must be from 0 to 1.")
    check_known([policy.restores], ["last-run", "whole-age"], "kind of restoration")
    for rule in (policy.renew_at_age, policy.renew_every):
        _require(not rule or rule(settings) > 0, "a renewal interval must be above 0.")


@verify.register
def _(policy: d.OverhaulPolicy, catalog: Catalog) -> None:
    answer = np.asarray(policy.overhaul_now(np.array([10.0, 500.0]), 100.0))
    _require(answer.shape == (2,) and answer.dtype == bool, "overhaul_now must give a bool for each value.")


@verify.register
def _(costs: d.CostModel, catalog: Catalog) -> None:
    check_known([costs.analysis], list(d.QUANTITIES), "analysis")
    _require(all(math.isfinite(price) for price in costs.prices.values()), "prices must be numbers.")
    lines = costs.lines({name: np.array([1.0, 2.0]) for name in d.QUANTITIES[costs.analysis]}, costs.prices)
    _require(
        lines and all(np.isfinite(np.broadcast_to(line, 2)).all() for line in lines.values()),
        "lines must give a finite cost for each value.",
    )


def verify_variables(variables: Sequence[d.Variable]) -> None:
    _require(variables, "it needs at least one variable.")
    for variable in variables:
        with at(variable.name):
            marks = [variable.low, *variable.set_points, variable.high]
            _require(
                all(map(math.isfinite, marks)) and all(low < high for low, high in pairwise(marks)),
                "the low limit, the set points and the high limit must rise in that order.",
            )
            _require(variable.low <= variable.start <= variable.high, "it must start between its limits.")
            _require(len(variable.commands) == len(marks) - 1, "give commands for each region.")
            _require(0 <= variable.scan_hours < math.inf, "the scan time must be 0 or more.")
            _require(1e-8 <= variable.accuracy <= 0.1, "the accuracy must be from 1e-8 to 0.1.")
            values = np.linspace(variable.low, variable.high, 9)
            for rate in (variable.drift, *variable.rates.values()):
                _require(np.isfinite(rate(values) if callable(rate) else rate).all(), "a rate is not finite.")


@verify.register
def _(process: d.ProcessModel, catalog: Catalog) -> None:
    verify_variables(process.variables(process.example))


@verify.register
def _(vocabulary: d.LogFormat, catalog: Catalog) -> None:
    check_known(vocabulary.columns, d.COLUMNS, "log field")
    check_known(vocabulary.events, d.EVENTS, "event")
    check_known(vocabulary.words, d.WORD_LISTS, "word list")
    tables = (
        vocabulary.columns,
        vocabulary.events,
        vocabulary.words,
        vocabulary.synonyms,
        vocabulary.glossary,
    )
    for table in tables:
        _require(isinstance(table, Mapping), "give columns, events, words and the glossary as tables.")
        _require(all(map(_is_word_list, table.values())), "give headers and event words as lists of text.")


@verify.register
def _(practice: d.Practice, catalog: Catalog) -> None:
    _require(isinstance(practice.figures, Mapping), "give `figures` as a table.")
    check_known(practice.figures, d.PRACTICE_FIGURES, "figure")
    for name, value in practice.figures.items():
        low, high = _FIGURE_LIMITS.get(name, (1e-3, 1e12))
        _require(_is_number(value, low, high), f"{name} must be a number from {low:g} to {high:g}.")
        _require(name not in _PEOPLE or type(value) is int, f"{name} must be a whole number.")
    for job_type in practice.job_types:
        _require(isinstance(job_type, d.JobType), "each of `job_types` must be a dss.JobType.")
        with at(f"job_types.{job_type.name}"):
            _verify_job_type(job_type)


def _verify_job_type(job_type: d.JobType) -> None:
    for key in ("units", "words", "unless", "work"):
        _require(_is_word_list(getattr(job_type, key)), f"give `{key}` as a list of words.")
    check_known(job_type.work, d.WORKS, "work")
    check_known(filter(None, [job_type.importance]), d.IMPORTANCES, "importance")
    _require(isinstance(job_type.reason, str), "give `reason` as a sentence.")
    is_sized = job_type.man_hours is None or _is_number(job_type.man_hours, 0.001, 1e5)
    _require(is_sized, "man_hours must be a number above 0.")


@verify.register
def _(advisor: Advisor, catalog: Catalog) -> None:
    functions = [each for each in (advisor.actions, advisor.answer) if each is not None]
    _require(functions and all(map(callable, functions)), "give a function as `actions` or `answer`.")
    _require(isinstance(advisor.title, str), "give `title` as text.")
    _require(_is_number(advisor.order, -1e9, 1e9), "give `order` as a number.")
