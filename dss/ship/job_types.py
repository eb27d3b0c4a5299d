"""Applies the plugins' job types to a job: how much it matters, and what it is assumed to take."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from dss.descriptions import Importance, JobType, Work
from dss.files import words
from dss.ship.jobs import ROUTINE_DAYS, Job
from dss.ship.names import Naming
from dss.ship.parts import Parts
from dss.ship.phrases import Phrases

_RARE_HOURS = 2000
_RARE_DAYS = 360


@dataclass(frozen=True)
class Traits:
    """What the job types say of one job."""

    works: frozenset[Work]
    importance: Importance | None = None
    """None where its unit decides."""
    concern: JobType | None = None
    """The type that says why it matters."""
    size: JobType | None = None
    """The type that gives its man-hours."""
    is_cosmetic: bool = False
    """Whether it is only painting, paperwork or the like."""

    @property
    def needs_parts(self) -> bool:
        """Whether something is opened or renewed."""
        return not self.works.isdisjoint({"renewal", "overhaul"})


def is_rare(job: Job) -> bool:
    """Whether a job comes round no oftener than every 2,000 running hours, or yearly."""
    if not (job.interval_hours or job.interval_days):
        return True
    return (job.interval_hours or 0) >= _RARE_HOURS or (job.interval_days or 0) >= _RARE_DAYS


def likeness_of(job: Job, unit_type: str, parts: Parts) -> str:
    """A key that is equal for the same job on like units of any ship."""
    interval = job.interval_hours or job.interval_days or 0
    return f"{words(unit_type)}: {parts.without_numbers(job.full_title)}: {interval:g}"


class _Matcher:
    """One job type, ready to be tried."""

    def __init__(self, job_type: JobType, naming: Naming) -> None:
        self.job_type = job_type
        self._units = Phrases([*job_type.units, *map(naming.spelt_out, job_type.units)])
        self._words = Phrases(job_type.words)
        self._unless = Phrases(job_type.unless)

    def takes_unit(self, unit: str) -> bool:
        is_named = not self.job_type.units or self._units.first_in(unit) is not None
        return is_named and self._unless.first_in(unit) is None

    def takes_job(self, text: str, works: frozenset[Work], rare: bool) -> bool:
        wanted = self.job_type
        if (wanted.rare and not rare) or (wanted.work and works.isdisjoint(wanted.work)):
            return False
        is_named = not wanted.words or self._words.first_in(text) is not None
        return is_named and self._unless.first_in(text) is None


class JobTypes:
    """Recognises jobs. It remembers what it has read, since sisters and cylinders repeat each title."""

    def __init__(self, job_types: Sequence[JobType], naming: Naming) -> None:
        self._naming = naming
        self._matchers = [_Matcher(each, naming) for each in job_types]
        self._for_unit = cache(self._matchers_for)
        self._works_in = cache(naming.titles.works_in)
        self._traits = cache(self._worked_out)

    def _matchers_for(self, unit: str) -> tuple[_Matcher, ...]:
        described = self._naming.component_type(unit)
        spelt_out = self._naming.spelt_out(unit)
        if described:  # 'Fresh water generator' is no generator, and 'ME LO pump' no main engine
            spelt_out = self._naming.spelt_out(described.called[0])
        return tuple(matcher for matcher in self._matchers if matcher.takes_unit(spelt_out))

    def _works_of(self, job: Job) -> frozenset[Work]:
        """What a job asks for. With no verb, a frequent one is a look, and any other a service."""
        if job.is_on_survey_list:
            is_sample = "sample" in self._works_in(job.title) or not is_rare(job)
            return frozenset({"sample" if is_sample else "survey"})
        is_frequent = job.interval_days is not None and job.interval_days <= ROUTINE_DAYS
        works = self._works_in(job.title) or self._works_in(job.part)
        return works or frozenset({"look" if is_frequent else "service"})

    def _worked_out(self, unit: str, part: str, title: str, works: frozenset[Work], rare: bool) -> Traits:
        english = self._naming.lists.english
        text = self._naming.parts.without_numbers(f"{english(part)} {english(title)}")
        traits = Traits(works, is_cosmetic=self._naming.titles.is_cosmetic_job(title))
        for matcher in self._for_unit(unit):
            job_type = matcher.job_type
            if not matcher.takes_job(text, works, rare):
                continue
            if job_type.importance:
                traits = replace(traits, importance=job_type.importance, concern=None)
            if job_type.reason:
                traits = replace(traits, concern=job_type, is_cosmetic=False)
            if job_type.man_hours:
                traits = replace(traits, size=job_type)
        return traits

    def of_jobs(self, jobs: Sequence[Job]) -> list[Traits]:
        """The traits of one unit's planned jobs.

        'Inspect and renew' is only an inspection where the same thing is renewed at a longer interval.
        """
        as_worded = [
            self._traits(job.unit, job.part, job.title, self._works_of(job), is_rare(job)) for job in jobs
        ]
        renewals = {
            place: (job.part, traits.concern.name if traits.concern else job.title)
            for place, (job, traits) in enumerate(zip(jobs, as_worded, strict=True))
            if "renewal" in traits.works and job.interval_hours
        }
        longest: dict[tuple[str, str], float] = defaultdict(float)
        for place, renewed in renewals.items():
            longest[renewed] = max(longest[renewed], jobs[place].interval_hours or 0)
        found = list(as_worded)
        for place, renewed in renewals.items():
            job = jobs[place]
            works = as_worded[place].works
            if "look" in works and (job.interval_hours or 0) < longest[renewed]:
                found[place] = self._traits(job.unit, job.part, job.title, works - {"renewal"}, is_rare(job))
        return found

    def of_defect(self, unit: str, description: str) -> Traits:
        """The traits of a defect's repair, which no life limit concerns."""
        works = frozenset[Work]({"survey"} if self._naming.titles.is_survey(description) else ())
        return replace(self._traits(unit, "", description, works, False), is_cosmetic=False)
