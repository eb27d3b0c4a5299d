"""A whole ship's chance of losing propulsion, power and steering, in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from dss.analyses.planned_jobs import DOUBLES_WHEN_LATE_BY, FOR_A_DEFECT, MOST_FOR_LATENESS
from dss.analyses.ship_risk import TOWED_HOURS, FunctionRisk, SystemRisk
from dss.answer import Answer, Figure, Rows
from dss.engine.whole_ship import LASTING_HOURS, LOST_HOURS
from dss.presentation import assumptions, chances
from dss.presentation.attention import name_of
from dss.presentation.wording import counted, day, listed, number, sentence
from dss.ship.passage import Passage
from dss.ship.review import groups_of
from dss.workspace.forecasts import WIDENED
from dss.workspace.ship_layouts import Layout
from dss.workspace.ships import Ship, UnitOut

_WORTH_NAMING = 0.1
_MOSTLY = 0.75
AT_STAKE = (
    "What is at stake is the mean time without propulsion, power or steering in 30 days. "
    f"A loss that cannot be mended at sea counts as an assumed {TOWED_HOURS / 24:.0f} days."
)


def when(passage: Passage) -> str:
    if passage.port:
        return f"on the way to {passage.port} ({day(passage.end)})"
    return "in the next day" if passage.days == 1 else f"in the next {number(passage.days)} days"


def portion(share: float) -> str:
    """A share of the risk. It rests on rough figures, so it has no decimals."""
    return "under 1%" if share < 0.01 else f"{share:.0%}"


def function_figure(function: FunctionRisk) -> Figure:
    label = f"Loss of {function.name}"
    if not (function.risk and function.short_stop and function.lasting):
        return Figure(label, "Not known", "No system that serves it is known. Add one in the review.")
    return Figure(
        label,
        sentence(chances.share(function.risk.value)),
        f"Range: {chances.reach(function.risk)}.\nA short stop: {chances.with_reach(function.short_stop)}.\n"
        f"Cannot be mended at sea: {chances.with_reach(function.lasting)}.",
    )


def _behind(ship: Ship, function: FunctionRisk) -> list[str]:
    names = {system.model: system.name for system in ship.systems}
    main = {names[model]: share for model, share in function.shares.items() if share >= _WORTH_NAMING}
    details = []
    if main:
        parts = [f"{name} ({portion(share)})" for name, share in main.items()]
        details.append(f"Most of that risk lies in {listed(parts)}.")
    if ship.any_function:
        lasting = chances.with_reach(ship.any_function.lasting)
        details.append(f"The chance of any loss that cannot be mended at sea is {lasting}.")
    return details


def _likeliest(ship: Ship) -> FunctionRisk:
    return max(ship.functions, key=lambda function: function.risk.value if function.risk else -1)


def _finding(ship: Ship) -> str:
    worst = _likeliest(ship)
    whose = f"{name_of(ship.vessel)}'s"
    if not (worst.risk and worst.lasting):
        return f"{whose} files name no unit that is known to serve propulsion, power or steering."
    finding = (
        f"{whose} chance of losing {worst.name} {when(ship.passage)} is {chances.with_reach(worst.risk)}"
    )
    if not ship.has_history:
        finding += " on assumed failure rates"
    is_mostly_short = worst.lasting.value < (1 - _MOSTLY) * worst.risk.value
    return f"{finding}, mostly as a short stop." if is_mostly_short else f"{finding}."


def _out(unit: UnitOut) -> str:
    if unit.system is None:
        return f"{unit.unit} is in no system, so taking it out changes nothing here."
    until = f"until {day(unit.until)}" if unit.until else "throughout"
    return f"{unit.unit} is taken to be out of service {until}."


def _assumed_rates(ship: Ship) -> str:
    basis = " from the other ships' logs and from usual figures" if ship.borrows_history else ""
    return (
        f"No failures of hers are logged, so the failure rates are assumed{basis}. "
        "Late overhauls and open defects raise them. Import her job history."
    )


def warnings(ship: Ship) -> list[str]:
    failing = [f"{unit} keeps failing, and these figures allow for it." for unit in ship.keeps_failing]
    amiss = " ".join([*map(_out, ship.out), *failing])
    return [amiss, *cautions(ship)] if amiss else cautions(ship)


def cautions(ship: Ship) -> list[str]:
    """Why her figures may be wrong."""
    found = [*ship.problems, *ship.log_doubts]
    if not ship.has_history and ship.systems:
        found.append(_assumed_rates(ship))
    if ship.missing:
        missing = listed([name.lower() for name in ship.missing], most=20)
        found.append(f"Her files name no unit for {missing}. If she has them, their risk is missing here.")
    return found + ([WIDENED] if ship.widening else [])


def method(ship: Ship) -> list[str]:
    engineers = counted(len(ship.crew.people), "engineer") + (" (assumed)" if ship.crew_is_assumed else "")
    running = "Each unit runs its daily use, and standby units take turns."
    if ship.passage.port:
        running += " What she cannot do without also runs for as long as her schedule has her at sea."
    return [
        f"All her systems are simulated together: {ship.histories:,} voyages, seed {ship.seed}. "
        f"They share {engineers}, with {ship.crew.on_watch} on watch. A system's own crew is not used.",
        "Each unit starts at its age in the register, with the log's estimate for its type. "
        f"{running} Standby units are taken to have been tried just before sailing. "
        "A change-over counts as no loss.",
        f"A loss counts as one that cannot be mended at sea if it lasts over {LASTING_HOURS:.0f} h. "
        f"A unit that cannot be mended on board is assumed to stay out for {LOST_HOURS / 24:.0f} days.",
        f"Where her failures are not logged, an overhaul that is {DOUBLES_WHEN_LATE_BY:.0%} of its interval "
        f"late is assumed to double its unit's failure rate, up to {MOST_FOR_LATENESS:g} times. "
        f"An open defect multiplies it by {FOR_A_DEFECT:g}.",
        "Ranges are 95%. They allow for what is not known of failure rates, ages and repair times, "
        "and for the assumed chances being out by four times either way. "
        "They do not allow for a wrong arrangement, or for what is in no system: "
        "switchboards, shafting, piping, fire, bad fuel.",
        "A system's own page runs it alone, for the hours in its model, so its figure may differ a little.",
    ]


def system_rows(ship: Ship) -> Rows:
    return [
        {
            "System": system.name,
            "Serves": listed(system.serves),
            "Chance that it fails": chances.with_reach(system.risk),
            "And stops the ship": system.loss and chances.with_reach(system.loss.risk),
            "Cannot be mended at sea": system.loss and chances.with_reach(system.loss.lasting),
        }
        for system in sorted(ship.systems, key=lambda each: -each.loss.risk.value if each.loss else 1)
    ]


def assumption_rows(ship: Ship, layout: Layout) -> Rows:
    return [
        {
            "System": file.model.name,
            "Assumed": assumptions.arrangement(group, file.model),
            "Units": ", ".join(group.units),
        }
        for file in layout.systems
        if file.reference in {system.model for system in ship.systems}
        for group in groups_of(file.document)
    ]


def risk(ship: Ship) -> Answer:
    return Answer(
        _finding(ship),
        details=_behind(ship, _likeliest(ship)),
        warnings=warnings(ship),
        figures=list(map(function_figure, ship.functions)),
        more_tables={"Each system": system_rows(ship)},
        method=method(ship),
    )


def headline(ship: Ship) -> Figure:
    """The function that she is likeliest to lose."""
    worst = _likeliest(ship)
    figure = function_figure(worst)
    if not (worst.risk and worst.lasting):
        return figure
    detail = (
        f"{sentence(when(ship.passage))}. Range: {chances.reach(worst.risk)}. "
        f"Cannot be mended at sea: {chances.with_reach(worst.lasting)}."
    )
    return Figure(
        figure.label, figure.value, detail if ship.has_history else f"{detail} The rates are assumed."
    )


@dataclass(frozen=True)
class Tile:
    """A system in the picture of the ship."""

    name: str
    model: str
    heat: float
    """Its share of the ship's whole risk."""
    words: str
    """Its share of one function's."""
    flag: str


def _flag(ship: Ship, system: SystemRisk) -> str:
    out = [unit for unit in ship.out if unit.unit in system.units]
    if out:
        return f"{len(out)} out of service"
    return "A unit keeps failing" if set(ship.keeps_failing) & set(system.units) else ""


def picture(ship: Ship) -> dict[str, list[Tile]]:
    """A function's name, or 'other' -> its systems, by their share of its risk."""
    systems = {system.model: system for system in ship.systems}
    losses = {system.model: system.loss.risk.value for system in ship.systems if system.loss}
    whole = sum(losses.values()) or 1.0
    zones = {
        function.name: [
            Tile(
                systems[model].name, model, losses[model] / whole, portion(share), _flag(ship, systems[model])
            )
            for model, share in function.shares.items()
        ]
        for function in ship.functions
    }
    zones["other"] = [
        Tile(system.name, system.model, 0.0, "", _flag(ship, system))
        for system in ship.systems
        if not system.serves
    ]
    return zones


def systems_at_stake(ships: Sequence[Ship]) -> list[tuple[Ship, SystemRisk]]:
    """Of all ships, with most at stake first."""
    pairs = [(ship, system) for ship in ships for system in ship.systems if system.loss]
    return sorted(pairs, key=lambda pair: -pair[1].loss.hours_at_stake if pair[1].loss else 0)


def worth_knowing(ship: Ship, system: SystemRisk) -> str:
    """Why a system's figure should be read with care."""
    flags = [_flag(ship, system), "" if ship.has_history else "Rates assumed"]
    return ". ".join(filter(None, flags))
