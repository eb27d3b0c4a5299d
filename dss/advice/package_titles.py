"""Names a work package as a chief engineer would: '12,000 h overhaul', and not by its hundred rows."""

from collections import Counter
from collections.abc import Sequence

from dss.analyses.planned_jobs import PlannedJob
from dss.descriptions import JobType
from dss.files import words
from dss.presentation.printing import cut
from dss.presentation.wording import listed, number
from dss.ship.jobs import Job
from dss.ship.parts import Parts

_DAYS_A_MONTH = 30.44
_BY_NAME = {1: "daily", 7: "weekly", 14: "fortnightly"}
_PARTS_NAMED = 2
_LONGEST_TITLE = 90


def interval_in_words(job: Job) -> str:
    """Such as '12,000 h' or '3-monthly'. It is empty for a job with no interval."""
    if job.interval_hours:
        return f"{job.interval_hours:,.0f} h"
    if not job.interval_days:
        return ""
    months = round(job.interval_days / _DAYS_A_MONTH)
    if months < 1:
        return _BY_NAME.get(round(job.interval_days), f"{number(job.interval_days)}-day")
    if months < 12 or months % 6:
        return "monthly" if months == 1 else f"{months}-monthly"
    return "yearly" if months == 12 else f"{months / 12:g}-yearly"


def _shortened(title: str) -> str:
    return cut(" ".join(title.split()).rstrip(". "), _LONGEST_TITLE)


def _naming_parts(noun: str, jobs: Sequence[PlannedJob], reader: Parts) -> str:
    """Such as 'overhaul of Piston and Liner', by the parts with the most rows, in the list's own words."""
    parts = [job.listed.part for job in jobs if job.listed.part]
    named = Counter(map(reader.without_position, parts or (job.listed.title for job in jobs)))
    names = _shortened(listed([name for name, _ in named.most_common() if name], _PARTS_NAMED))
    if not parts:
        return f"{noun} ({names})"  # a title is a sentence, which cannot follow 'of'
    return f"{noun} {'on' if noun == 'work' else 'of'} {names}"


def _noun(jobs: Sequence[PlannedJob]) -> str:
    """What some jobs are."""
    works = frozenset().union(*(job.traits.works for job in jobs))
    if works <= {"look"}:
        return "checks"
    if works <= {"look", "test"}:
        return "tests"
    return "renewal" if works == {"renewal"} else "work"


def title_of(jobs: Sequence[PlannedJob], concern: JobType | None, is_overhaul: bool, reader: Parts) -> str:
    """A package's title, without its unit or cylinder. Its main job comes first."""
    main = jobs[0]
    interval = interval_in_words(main.listed)
    if concern and concern.importance == "life-limited" and len(jobs) > 1:
        concerned = [job for job in jobs if job.traits.concern is concern]
        if is_overhaul and 3 * len(concerned) < len(jobs):
            return f"{interval} overhaul, with the {concern.name}".strip()
        return f"{interval_in_words(concerned[0].listed)} renewal of the {concern.name}".strip()
    if main.is_whole_overhaul:
        return _shortened(main.listed.title) or "Overhaul"
    # A job type that names no unit, as for a turbocharger, is no overhaul of the whole.
    opens_the_unit = any(job.is_heavy and job.traits.size and job.traits.size.units for job in jobs)
    if is_overhaul and len(jobs) > 2 and opens_the_unit:
        return f"{interval} overhaul".strip()
    if len(jobs) == 1 and (main.is_class_item or not main.listed.part):
        return _shortened(main.listed.title)
    noun = _noun(jobs)
    # Not 'safety valves of Safety valve'.
    is_in_part = concern and concern.name.split()[-1].removesuffix("s") in words(main.listed.part)
    names_the_work = concern and (concern.words or concern.ship_wide) and not is_in_part
    if len(jobs) == 1 and concern and concern.importance == "life-limited":
        noun = "renewal"
    elif is_overhaul:
        noun = "overhaul"
    elif concern and names_the_work and all(job.traits.concern is concern for job in jobs):
        noun = concern.name
    elif len(jobs) == 1:
        return _shortened(", ".join(dict.fromkeys(filter(None, (main.listed.part, main.listed.title)))))
    return f"{interval} {_naming_parts(noun, jobs, reader)}".strip()
