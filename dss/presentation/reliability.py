"""Voyage risk, long-run figures and a replayed history."""

from collections import defaultdict
from collections.abc import Iterator

from dss.analyses.figures import Criterion
from dss.analyses.long_run import LongRun
from dss.analyses.reliability import Basis, Simulation
from dss.analyses.replay import SYSTEM, Change, Replay
from dss.answer import Answer, Chart, Figure
from dss.engine.estimates import Distribution
from dss.estimate import Estimate
from dss.model.starting import STARTS_AT
from dss.presentation import chances
from dss.presentation import charts as draw
from dss.presentation.wording import (
    about,
    counted,
    hours,
    in_percent,
    percent,
    rough,
    run_note,
    sentence,
    span,
)

_LEAST_HOURS = 0.1


def what_the_range_holds(result: Simulation) -> str:
    if result.risk_basis == Basis.GIVEN:
        return "The range is simulation error only: the failure models are taken as given."
    if result.risk_basis == Basis.FITS:
        return "The range allows for what the fits and ages leave open, if the fits are of the right kind."
    return "The range allows for what the log leaves open about rates, wear and ages."


def _finding(name: str, result: Simulation) -> str:
    chance = result.risk
    voyage = hours(result.mission_hours)
    if not chance.value:
        return (
            f"{name} did not fail in {result.histories:,} simulated voyages of {voyage}: "
            f"its chance of failing is below {chances.share(chance.high).removeprefix('under ')}."
        )
    if chance.value < chances.FLOOR:
        could = f", though it could be {chances.share(chance.high)}" if chance.high >= chances.FLOOR else ""
        return f"{name} has less than 1 chance in {1 / chances.FLOOR:,.0f} of failing in {voyage}{could}."
    said = [chances.with_reach(chance), chances.odds(chance.value)]
    return f"{name}: the chance of failing in {voyage} is {', '.join(filter(None, said))}."


def _figures(result: Simulation) -> list[Figure]:
    risk = result.risk
    chance = Figure("Chance of failing", sentence(chances.share(risk.value)), sentence(chances.reach(risk)))
    if risk.high < chances.FLOOR:  # the rest would be a row of zeros and nines
        return [Figure(chance.label, chance.value)]
    error = "" if result.risk_basis == Basis.GIVEN else "; simulation error only"
    down = result.downtime_hours
    downtime = Figure("Downtime a voyage", f"{about(down.value)} h", rough(down, "h") + error)
    if down.high < _LEAST_HOURS:
        downtime = Figure(downtime.label, f"Under {_LEAST_HOURS} h", "on average, as most voyages have none")
    availability = Figure(
        "Availability", percent(result.availability.value), span(result.availability, "%") + error
    )
    if result.unavailability.high < chances.FLOOR:
        availability = Figure(
            availability.label, f"Over {100 - 100 * chances.FLOOR:g}%", error.removeprefix("; ")
        )
    return [
        chance,
        downtime,
        availability,
        Figure("System failures a voyage", about(result.failures.value), rough(result.failures) + error),
    ]


def _chance_chart(title: str, result: Simulation, curves: list[tuple[str, list[Estimate]]]) -> Chart:
    times = [point.hours for point in result.curve]
    # A band of simulation error would look like the whole of what is not known.
    first_drawn = 0 if result.risk_basis == Basis.GIVEN else 1
    traces = []
    for n, (name, values) in enumerate(curves):
        traces += draw.band(name, times, values, draw.colour(n), 100)[first_drawn:]
    return draw.chart(title, "Hours into the voyage", "Chance, %", traces, yaxis={"rangemode": "tozero"})


def _charts(result: Simulation) -> Iterator[Chart]:
    failed = [(each.name, [point.unreliability for point in each.curve]) for each in result.criteria]
    if result.modes:
        by_mode = [(mode, [point.modes[mode] for point in result.curve]) for mode in result.modes]
        failed = [("any mode", failed[0][1]), *by_mode]
    yield _chance_chart("Chance of having failed", result, failed)
    worst = sorted(result.components, key=lambda c: -c.failures.value)[:12]
    bars = draw.bars("Failures", [c.name for c in worst], [c.failures for c in worst])
    yield draw.ranking("Which components fail most", "Failures a voyage", [bars])
    down = [(each.name, [point.unavailability for point in each.curve]) for each in result.criteria]
    yield _chance_chart("Chance of being down at that moment", result, down)
    downtime = result.downtime_distribution
    yield from _histogram(
        "Downtime on voyages that have any", "Hours down", "Share of all voyages, %", downtime
    )
    repair = result.time_to_repair_distribution
    yield from _histogram("Time to restore the system", "Hours", "Share of outages, %", repair)


def _histogram(title: str, x: str, y: str, found: Distribution | None) -> list[Chart]:
    if not found or not found.bars or max(share for *_, share in found.bars) > 0.99:
        return []
    middles = [(low + high) / 2 for low, high, _ in found.bars]
    return [draw.chart(title, x, y, [draw.columns(middles, [100 * share for *_, share in found.bars])])]


def _percentiles(result: Criterion) -> list[dict[str, object]]:
    down = result.downtime_distribution
    repair = result.time_to_repair_distribution
    return [
        {
            "Not exceeded in": f"{key}% of cases",
            "Downtime a voyage, h": value,
            "Share of the voyage down, %": in_percent(result.unavailability_percentiles[key]),
            "Time to restore, h": repair.percentiles[key] if repair else None,
        }
        for key, value in (down.percentiles if down else {}).items()
    ]


def _ram_row(each: Criterion) -> dict[str, object]:
    return {
        "Criterion": each.name,
        "Chance of failing, %": in_percent(each.unreliability),
        "Time down, %": in_percent(each.unavailability),
        "Downtime, h": each.downtime_hours,
        "MTBF, h": each.mtbf_hours,
        "MTTR, h": each.mttr_hours,
    }


def simulation(name: str, result: Simulation) -> Answer:
    ranked = sorted(result.components, key=lambda c: (-c.system_downtime_hours.value, -c.failures.value))
    details = [chances.BELOW_THE_FLOOR] if result.risk.value < chances.FLOOR else []
    details.append(what_the_range_holds(result))
    sources = sorted({c.source for c in result.components})
    details += [f"It uses the {source}." for source in sources if source.startswith(("accepted", "estimate"))]
    details += [note for note in result.notes if STARTS_AT in note]
    components = [
        {
            "Component": c.name,
            "Failures a voyage": c.failures,
            "Out of service, h": c.downtime_hours,
            "System downtime it began, h": c.system_downtime_hours,
            "Source": c.source,
        }
        for c in ranked
    ]
    sequences = [
        {
            "Ends in": s.mode,
            "Chance, %": in_percent(s.probability),
            "Failed at that time, in order": ", then ".join(s.steps) or "nothing",
        }
        for s in result.sequences
    ]
    warnings = [note for note in result.notes if note not in details]
    if any("thin" in source for source in sources):
        warnings.append("A fit in use rests on fewer than five failures, so treat the figure as rough.")
    return Answer(
        finding=_finding(name, result),
        details=details,
        warnings=warnings,
        figures=_figures(result),
        charts=list(_charts(result)),
        tables={
            "By success criterion": [_ram_row(each) for each in result.criteria] * (len(result.criteria) > 1),
            "By failure mode": [
                {"Mode": mode, "Chance, %": in_percent(value)} for mode, value in result.modes.items()
            ],
            "Likeliest ways to fail": sequences,
            "By component": components,
        },
        more_tables={
            "Failure models": [{"Component": c.name, "Failure model": c.failure_model} for c in ranked],
            "Over the voyage": [
                {
                    "Hours": p.hours,
                    "Has failed, %": in_percent(p.unreliability),
                    "Is down, %": in_percent(p.unavailability),
                }
                for p in result.curve
            ],
            "MTBF and MTTR on this voyage": [_ram_row(result)],
            "Percentiles": _percentiles(result),
            "Share of the voyage down": [
                {
                    "Mean, %": in_percent(result.unavailability),
                    "Standard deviation between voyages, %": 100 * result.unavailability_variance**0.5,
                    "Variance of the share": result.unavailability_variance,
                }
            ],
        },
        method=[
            run_note(result.method, result.histories, result.seed),
            "Only the headline's range allows for more than that. "
            "A failure is any loss of the system, however short.",
            *result.accuracy,
        ],
    )


def long_run(name: str, result: LongRun) -> Answer:
    top = result.criteria[0]
    rows = []
    finding = f"{name} has no mean time to first failure that can be worked out."
    first = top.mean_hours_to_first_failure
    if first:
        finding = f"{name} first fails after {hours(first.value)} on average ({span(first, 'h')})."
    if top.long_run:
        finding += (
            f" In the long run it fails every {hours(top.long_run.mtbf_hours)} "
            f"and is down {percent(top.long_run.unavailability)} of the time."
        )
    if result.is_rough:
        finding = (
            f"{name} has no long-run figure to rely on: go by its voyage risk. "
            "The table leaves out overhauls, units in trouble, and all that the log leaves open."
        )
    figures = {
        "Mean time to first failure, h (simulated)": lambda c: c.mean_hours_to_first_failure,
        "Without repair: reliability over the voyage, % (exact)": lambda c: (
            c.without_repair and 100 * c.without_repair.reliability
        ),
        "Without repair: mean time to failure, h (exact)": lambda c: (
            c.without_repair and c.without_repair.mean_hours_to_failure
        ),
        "Long run: time down, % (exact)": lambda c: c.long_run and 100 * c.long_run.unavailability,
        "Long run: mean up time between failures, h (exact)": lambda c: c.long_run and c.long_run.mtbf_hours,
        "Long run: mean down time, h (exact)": lambda c: c.long_run and c.long_run.mttr_hours,
        "Long run: mean repair of a component, h (exact)": lambda c: (
            c.long_run and c.long_run.component_repair_hours
        ),
    }
    for label, figure in figures.items():
        values = {f"For {each.name}": figure(each) for each in result.criteria}  # type: ignore[no-untyped-call]
        rows += [{"Figure": label, **values}] if any(value is not None for value in values.values()) else []
    method = [run_note(result.method, result.histories, result.seed)]
    return Answer(finding, details=result.notes, tables={"Beyond one voyage": rows}, method=method)


def _state_colour(change: Change) -> str:
    if change.failed:
        return draw.ORANGE if change.state.endswith("under repair") else draw.RED
    return draw.GREEN if change.giving_output else draw.GREY


def _history_chart(result: Replay) -> Chart:
    troubled = dict.fromkeys([SYSTEM, *(event.name for event in result.events if event.failed)])
    names = list(troubled | dict.fromkeys(event.name for event in result.events))[:25]
    stretches: dict[tuple[str, str], list[tuple[str, float, float]]] = defaultdict(list)
    for name in names:
        own = [event for event in result.events if event.name == name]
        for event, end in zip(own, [*(e.hours for e in own[1:]), result.mission_hours], strict=True):
            stretches[event.state, _state_colour(event)].append((name, event.hours, end - event.hours))
    traces = []
    for (state, hue), parts in stretches.items():
        rows, starts, lengths = zip(*parts, strict=True)
        traces.append(draw.bars(state, rows, lengths, hue) | {"base": starts})
    states = {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": [draw.text(n) for n in reversed(names)],
        "dtick": 1,
    }
    layout: dict[str, object] = {
        "barmode": "overlay",
        "height": 220 + 26 * len(names) + 220 * bool(result.variables),
    }
    if result.variables:
        label = ", ".join(f"{name}, {unit}" for name, unit in result.units.items())
        for name, values in result.variables.items():
            traces.append(draw.line(name, *zip(*values, strict=True)) | {"yaxis": "y2"})  # type: ignore[arg-type]
        states["domain"] = [0, 0.42]
        layout["yaxis2"] = {"domain": [0.5, 1], "anchor": "x", "title": {"text": draw.text(label)}}
    voyage = {"range": [0, result.mission_hours]}
    return draw.chart("One voyage, replayed", "Hours", "", traces, yaxis=states, xaxis=voyage, **layout)


def replay(name: str, result: Replay) -> Answer:
    downs = [event for event in result.events if event.name == SYSTEM and event.failed]
    finding = f"In this history {name} never went down."
    if downs:
        finding = (
            f"In this history {name} went down {counted(len(downs), 'time')}, "
            f"first at {hours(downs[0].hours)}."
        )
    levels = {variable: dict(values) for variable, values in result.variables.items()}
    rows = [
        {"Hours": f"{e.hours:,.2f}", "What": e.name, "Becomes": e.state}
        | {
            f"{variable}, {result.units[variable]}": values.get(e.hours)
            for variable, values in levels.items()
        }
        for e in result.events
    ]
    method = [f"{sentence(result.method)}, seed {result.seed}."]
    return Answer(
        finding,
        warnings=result.notes,
        charts=[_history_chart(result)],
        tables={"Events": rows},
        method=method,
    )
