"""What the calculators find for models that describe their own case, such as the published ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from dss.answer import Answer, Figure
from dss.engine.running import Run
from dss.errors import InputError
from dss.presentation import headlines, inspection, planning, reliability, staffing, weak_points
from dss.workspace.models import ModelFile
from dss.workspace.services import Services


@dataclass(frozen=True)
class Finding:
    system: str
    question: str
    answer: Answer


def _inspection(services: Services, file: ModelFile, run: Run, name: str) -> Answer:
    return inspection.inspection(services.studies.inspect(file, run, name)[0])


def _questions(
    services: Services, file: ModelFile, run: Run, in_ship: bool
) -> Iterator[tuple[str, Callable[[], Answer]]]:
    model = file.model
    if model.overhauls:
        yield "Overhauls", lambda: planning.overhauls(services.studies.plan(file))
    if model.parts:
        yield "Parts due", lambda: planning.risk(services.studies.risk(file))
    if model.components and not (in_ship and model.template):
        yield "Voyage risk", lambda: reliability.simulation(model.name, services.studies.simulate(file, run))
    for name in model.inspections:
        yield f"Inspection of {name}", partial(_inspection, services, file, run, name)
    if model.components and model.what_ifs:
        yield "What if", lambda: weak_points.comparison(services.studies.compare(file, {}, run))
    if not in_ship and any(item.repair or item.type for item in model.components.values()):
        yield "Crew", lambda: staffing.staffing(services.studies.staff([file], run))


def findings(services: Services, files: list[ModelFile], run: Run, in_ship: bool) -> list[Finding]:
    """Each model's findings. `in_ship` leaves out what the ship's own advice answers."""
    found = []
    for file in files:
        for question, work in _questions(services, file, run, in_ship):
            try:
                answer = work()
            except InputError as error:
                answer = Answer(f"This could not be worked out. {error}")
            found.append(Finding(file.model.name, question, answer))
    return found


def three_answers(services: Services, files: list[ModelFile], run: Run) -> list[Figure]:
    """The three headline figures of the first system, as far as it has them."""
    file = next((each for each in files if each.model.components), None)
    if not file:
        return []
    works: list[Callable[[], Figure]] = [
        lambda: headlines.risk(services.studies.simulate(file, run)),
        lambda: headlines.inspection(services.studies.inspect(file, run)[0]),
        lambda: headlines.staff_cost(services.studies.staff([file], run)),
    ]
    figures = []
    for work in works:
        try:
            figure = work()
        except InputError:
            continue
        figures.append(Figure(figure.label, figure.value, f"{file.model.name}. {figure.detail}"))
    return figures
