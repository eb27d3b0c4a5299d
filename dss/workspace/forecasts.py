"""The forecast of a workspace's fleet, and its check against the past."""

from collections import defaultdict
from dataclasses import replace

from dss.analyses import backtest
from dss.analyses.backtest import Check
from dss.analyses.forecast import DEFAULT_HOURS, Forecast, unit_forecasts, vessel_forecast
from dss.analyses.minor_work import minor_work
from dss.analyses.reliability import Basis, Simulation
from dss.analyses.sisters import Sister, compare_sisters
from dss.engine.running import Run
from dss.errors import InputError
from dss.files import slug
from dss.ship.money import Exchange, MissingRate, Money
from dss.ship.severity import doubtful_titles
from dss.workspace import logging_doubts as words
from dss.workspace.installed import installed_types
from dss.workspace.logs import Logs
from dss.workspace.models import Models
from dss.workspace.prices import ShipPrices
from dss.workspace.ship_layouts import Layouts
from dss.workspace.snapshot import Snapshot

_WORTH_ASKING = 0.1
"""The share of her failures that must be in doubt before her pages ask about them."""
NO_COST = "No repair cost is forecast"
WIDENED = (
    "On this fleet's own past, what happened fell outside the forecast's ranges too often. "
    "The ranges are therefore widened, far enough to have held."
)


def _backtest(logs: Logs, run: Run) -> Check:
    def progress(share: float) -> None:
        run.progress(share, "Checking the forecast against the past")

    return backtest.check(logs.equipment.fleet, logs.catalog, progress)


def check(logs: Logs, run: Run) -> Check:
    """How the forecast would have done on the log's own past."""
    slot = "an earlier day" if logs.until else ""
    return logs.cache.persist(slot, _backtest, logs, Run(progress=run.progress))


def widened(result: Simulation, logs: Logs, run: Run) -> Simulation:
    """A simulation whose risk is widened as the forecast is, if it rests on the estimate."""
    widening = check(logs, run).widening if result.risk_basis == Basis.ESTIMATE else 0.0
    if not widening:
        return result
    return replace(result, risk=result.risk.widened(widening, most=1), notes=[*result.notes, WIDENED])


def _sisters(logs: Logs) -> list[Sister]:
    return compare_sisters(logs.equipment.fleet, logs.estimates.level_of)


def doubts_on_log(logs: Logs, vessel: str) -> list[str]:
    """What in a vessel's logging puts her figures in doubt."""
    fleet = logs.equipment.fleet
    if not fleet.has_history(vessel):
        return []
    doubts = []
    level = logs.estimates.level_of(slug(vessel))
    if level and level.change:
        doubts.append(f"{words.change_headline(level.change)} {words.CHANGE_DETAIL}")
    for sister in logs.cache.memoize(_sisters, logs):
        if sister.vessel == vessel and sister.logs_little:
            doubts.append(f"{words.logs_little(sister)} {words.LITTLE_DETAIL}")
    if silent := fleet.silent_units(vessel):
        doubts.append(words.silence_warning(silent))
    aboard = fleet.aboard(vessel)
    unsure = doubtful_titles(event for unit in aboard for event in unit.events)
    if sum(each.jobs for each in unsure) > _WORTH_ASKING * sum(len(unit.breakdowns) for unit in aboard):
        doubts.append(words.severity_warning(vessel, unsure))
    return doubts


def _repair_costs(logs: Logs, exchange: Exchange, currency: str) -> dict[str, list[float]]:
    """A type -> the cost of each of the fleet's breakdowns, in one currency. Raises MissingRate."""
    by_type: dict[str, list[tuple[Money, ...]]] = defaultdict(list)
    for unit in logs.equipment.units():
        by_type[unit.type] += [breakdown.costs for breakdown in unit.breakdowns if breakdown.costs]
    totals = {name: [exchange.total(costs, currency) for costs in logged] for name, logged in by_type.items()}
    return {name: [cost for cost in costs if cost > 0] for name, costs in totals.items()}


def _of_vessel(layouts: Layouts, vessel: str, hours: float) -> Forecast:
    known = layouts.known
    types = installed_types(layouts, vessel)
    units = unit_forecasts(types, hours, known.logs.equipment)
    prices = ShipPrices.of(known, vessel, [file.model.costs for file in layouts.saved(vessel)])
    currency = prices.currency
    fleet = known.logs.equipment.fleet
    warnings = [*fleet.gaps_in_failures({slug(vessel)}), *doubts_on_log(known.logs, vessel)]
    minor = minor_work(fleet, vessel)
    minor_cost = 0.0
    costs: dict[str, list[float]] = {}
    try:
        minor_cost = float(prices.added({"parts_cost": prices.convert(minor.costs)})) / minor.years
        logged = known.cache.memoize(_repair_costs, known.logs, known.exchange, currency)
        costs = {
            name: prices.added({"parts_cost": each, "breakdowns": 1.0}).tolist() if each else []
            for name, each in logged.items()
        }
    except MissingRate as lacking:
        warnings.append(f"{NO_COST} in {currency}, as {lacking}")
    vessels = (
        [vessel_forecast(types, units, costs, currency, minor.jobs / minor.years, minor_cost)]
        if units
        else []
    )
    return Forecast(known.day, hours, units, vessels, warnings)


def of_vessel(layouts: Layouts, vessel: str, run: Run) -> Forecast:
    """One vessel's forecast from her layouts, widened if its ranges did not hold in the past."""
    found = layouts.known.cache.memoize(_of_vessel, layouts, vessel, DEFAULT_HOURS)
    widening = check(layouts.known.logs, run).widening
    return found.widened(widening) if widening else found


def _of_vessels(models: Models, known: Snapshot, only: str | None, hours: float, run: Run) -> Forecast:
    layouts = Layouts.read(models, known)
    vessels = [vessel for vessel in known.logs.equipment.fleet.vessels if only in (None, vessel)]
    found = []
    for done, vessel in enumerate(vessels):
        run.progress(done / len(vessels), "Forecasting")
        found.append(known.cache.persist(vessel, _of_vessel, layouts.of_vessel(vessel), vessel, hours))
    units = [unit for each in found for unit in each.units]
    ships = [ship for each in found for ship in each.vessels]
    return Forecast(
        on=known.day,
        hours=hours,
        units=sorted(units, key=lambda unit: -unit.chance.value),
        vessels=sorted(ships, key=lambda ship: (not ship.has_history, -ship.failures.value)),
        warnings=list(dict.fromkeys(warning for each in found for warning in each.warnings)),
    )


def forecast(
    models: Models, known: Snapshot, run: Run, vessel: str | None = None, hours: float = DEFAULT_HOURS
) -> Forecast:
    """The forecast of one vessel or of all, with its ranges widened if they did not hold in the past."""
    if not 0 < hours < 1e7:
        raise InputError(f"hours is {hours:g}. It must be above 0.")
    found = known.cache.persist(
        repr(vessel), _of_vessels, models, known, vessel, hours, Run(progress=run.progress)
    )
    widening = check(known.logs, run).widening
    return replace(found.widened(widening), warnings=[WIDENED, *found.warnings]) if widening else found
