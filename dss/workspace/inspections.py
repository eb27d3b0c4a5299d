"""Brings a model's inspections together with the logs, the prices and the route."""

from dss.analyses.costs import pricing
from dss.calculators.inspection import Advice, Question, advise
from dss.calculators.inspection_inputs import gather_inputs
from dss.engine.running import Run
from dss.errors import InputError, at, suggest
from dss.fitting.history import History
from dss.model.evidence import Subject
from dss.model.schema import Model
from dss.model.timeline import from_its_start
from dss.workspace.snapshot import Snapshot


def advise_all(model: Model, known: Snapshot, run: Run, only: str | None) -> list[Advice]:
    """The advice for each of the model's inspections, or `only` for one."""
    if not model.inspections:
        raise InputError("this model has no [inspections]. Add one, or ask about a logged type (--type).")
    if only and only not in model.inspections:
        raise InputError(f"there is no inspection '{only}'. {suggest(only, model.inspections)}")
    route = known.route_for(model)
    port_calls = from_its_start(route) if route else None

    def history_for(kind: str) -> History | None:
        """The vessel's own log where it has one, else the fleet's."""
        for vessel in (model.vessel or "", ""):
            if known.logs.events(kind, vessel):
                return known.logs.history(Subject(kind, vessel=vessel))
        return None

    advice = []
    names = [only] if only else list(model.inspections)
    for name in names:
        with at(f"inspections.{name}"):
            written = model.inspections[name]
            full, defects = gather_inputs(written, known.evidence, history_for, known.logs.naming)
            question = Question(
                name=name,
                plan=defects,
                prices=pricing("inspection", model.costs, known.catalog, full.prices),
                by_cost=full.minimise == "cost",
                present_hours=full.present_interval_hours,
                port_call_hours=port_calls.hours_between_calls if port_calls else None,
                hours_per_day=known.logs.daily_use(full.type or "", model.vessel or "") or 24.0,
            )
            advice.append(advise(question, run))
    return advice
