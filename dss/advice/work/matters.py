"""Gathers a ship's tasks into the matters that a chief engineer would raise, the most pressing first."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from dss.advice.context import ShipContext
from dss.advice.package_titles import interval_in_words
from dss.advice.tasks import Task
from dss.advice.work.ranking import WORTH_AN_ACTION, weight_of
from dss.advice.work.schedule import of_ship
from dss.files import slug

_LONGEST_ID = 80


@dataclass
class Matter:
    """One kind of work on one unit, on like units, or on the whole ship."""

    id: str
    """The same for as long as the matter lasts, whichever rows and units it then has."""
    subject: str
    """The key of its unit or type. It is empty for the whole ship."""
    tasks: list[Task]
    """The late ones first, and then by due date."""
    weight: float
    also_late: list[Task] = field(default_factory=list)
    """Lesser late work on the same units, which goes with it."""

    @property
    def lead(self) -> Task:
        """The task that it is named after."""
        return self.tasks[0]

    @property
    def is_open(self) -> bool:
        """Whether something is late or wrong already."""
        return any(task.is_open for task in self.tasks)


def _subject(task: Task, ship: ShipContext) -> str:
    """Engines and repairs are raised one by one, and the planned work of smaller units type by type."""
    naming = ship.known.logs.naming
    if task.has_expired or (task.package and task.package.concern and task.package.concern.ship_wide):
        return ""
    name = naming.read(task.unit)
    is_alone = naming.is_engine(task.unit) or not task.package or task.is_overhaul
    return name.key if is_alone else name.type_key


def _topic(task: Task) -> str:
    package = task.package
    if not package:
        return "expired" if task.has_expired else task.identity
    # Running hours name a package well, whichever rows it has this week. The calendar's are too few.
    if package.concern and (package.concern.ship_wide or not package.main.listed.interval_hours):
        return package.concern.name
    if package.main.is_whole_overhaul:
        return "overhaul"
    cylinders = "cylinders " if package.position and package.is_overhaul else ""
    return cylinders + interval_in_words(package.main.listed)


def _goes_with(lesser: Matter, matter: Matter) -> bool:
    """Whether late work is raised with a graver matter on the same units. A rule's never hides in another."""
    are_late = all(each.lead.package and each.lead.is_overdue for each in (lesser, matter))
    is_its_own = (
        lesser.lead.is_ruled and lesser.weight >= WORTH_AN_ACTION and lesser.lead.reason != matter.lead.reason
    )
    return are_late and bool(matter.subject) and lesser.subject == matter.subject and not is_its_own


def _matter(subject: str, topic: str, weighed: Sequence[tuple[float, Task]]) -> Matter:
    """Like tasks as one matter. Beside an overhaul, small work of the same interval is only mentioned."""
    weight, heaviest = weighed[0]
    tasks = sorted((task for _, task in weighed), key=lambda task: (not task.is_overdue, task.due))
    lesser = []
    if heaviest.package and heaviest.package.is_overhaul:
        lesser = [task for task in tasks if task.package and not task.package.is_overhaul]
    return Matter(
        id=slug(f"{subject} {topic}".replace(",", ""))[:_LONGEST_ID],
        subject=subject,
        tasks=[task for task in tasks if task not in lesser],
        weight=weight,
        also_late=[task for task in lesser if task.is_overdue],
    )


def matters(ship: ShipContext) -> list[Matter]:
    """All that is late or wrong, and what must be prepared now."""
    listed = ship.once(of_ship).tasks
    later = [task for task in ship.tasks if task.package and task.due > ship.once(of_ship).until]
    weighed = [(weight_of(task, ship), task) for task in (*listed, *later)]
    alike = defaultdict(list)
    for weight, task in sorted(weighed, key=lambda each: (-each[0], each[1].due)):
        if weight:
            alike[_subject(task, ship), _topic(task)].append((weight, task))
    found: list[Matter] = []
    for (subject, topic), members in alike.items():
        matter = _matter(subject, topic, members)
        graver = next((each for each in found if _goes_with(matter, each)), None)
        if graver:
            graver.also_late += [task for task in (*matter.tasks, *matter.also_late) if task.is_overdue]
        else:
            found.append(matter)
    return found
