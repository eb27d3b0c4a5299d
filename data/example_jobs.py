"""Makes the bulk of an example ship's job list, from example-jobs.toml and example-stories.toml."""

import datetime as dt
import random
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

WORDING = tomllib.loads(Path(__file__).with_name("example-jobs.toml").read_text(encoding="utf-8"))
UNTIDY = tomllib.loads(Path(__file__).with_name("example-stories.toml").read_text(encoding="utf-8"))
DAYS = {
    "Daily": 1,
    "Weekly": 7,
    "Monthly": 30,
    "3 months": 91,
    "6 months": 182,
    "12 months": 365,
    "30 months": 912,
    "60 months": 1826,
}
OLDEST_SHARE = 0.93
"""How much of its interval a job may have used, unless a story makes it older."""
RESPELT_SHARE = 0.15
REMARKED_SHARE = 0.04


@dataclass(frozen=True)
class Meter:
    """A unit's counter through its life, and its last overhaul."""

    days: list[dt.date]
    readings: list[int]
    overhaul_interval: int
    overhauled_on: dt.date
    overhauled_at: int

    def day_at(self, hours: int) -> dt.date:
        """The day on which the counter showed these hours."""
        if hours == self.overhauled_at:
            return self.overhauled_on
        ordinals = [day.toordinal() for day in self.days]
        ordinal = np.interp(hours, self.readings, ordinals)
        return dt.date.fromordinal(round(ordinal))


@dataclass(frozen=True)
class Job:
    code: str
    unit: str
    wording: str
    """A title, or 'Part: title'."""
    interval: str


@dataclass(frozen=True)
class Story:
    """What is special about some of a ship's jobs. example-stories.toml explains the fields."""

    ship: str = ""
    unit: str = ""
    job: str = ""
    interval: str = ""
    days_ago: int = 0
    hours_ago: int = 0
    typed: str = ""
    remark: str = ""

    def is_about(self, ship: str, job: Job) -> bool:
        is_her_unit = self.ship == ship and self.unit in job.unit
        return is_her_unit and self.job in job.wording and self.interval in ("", job.interval)


STORIES = [Story(**fields) for fields in UNTIDY["stories"]]
NO_STORY = Story()


def expanded(text: str) -> Iterator[str]:
    """Every text that a pattern such as 'Tank No.{1-3} {port/starboard}' stands for."""
    braces = re.search(r"\{(.*?)\}", text)
    if braces is None:
        yield text
        return
    choices = braces[1].split("/")
    numbers = re.fullmatch(r"1-(\d+)", braces[1])
    if numbers:
        choices = [str(number + 1) for number in range(int(numbers[1]))]
    for choice in choices:
        yield from expanded(text.replace(braces[0], choice, 1))


def wordings_in(sets: str) -> Iterator[tuple[str, str]]:
    """The wording and the interval of each job in the named sets."""
    for name in sets.split():
        for interval, patterns in WORDING["jobs"][name].items():
            for pattern in patterns:
                yield from ((wording, interval) for wording in expanded(pattern))


def planned_jobs() -> Iterator[Job]:
    """The jobs that all the sisters have, under the same codes."""
    units = [(unit, sets) for pattern, sets in WORDING["units"].items() for unit in expanded(pattern)]
    for unit_number, (unit, sets) in enumerate(units, start=1):
        for job_number, (wording, interval) in enumerate(wordings_in(sets), start=1):
            yield Job(f"J{unit_number}-{job_number}", unit, wording, interval)


def share_used(ship: str, job: Job) -> float:
    """How far a job is through its interval. A unit's jobs of one interval are done together."""
    cylinder = re.findall(r"No\.\d", job.wording) if job.unit == "Main engine" else []
    rng = random.Random(f"{ship} {job.unit} {job.interval} {cylinder}")
    return rng.uniform(0, OLDEST_SHARE)


def hours_when_done(ship: str, job: Job, story: Story, meter: Meter) -> int:
    """The counter when a job that goes by hours was last done."""
    counter = meter.readings[-1]
    interval = int(job.interval)
    if story.hours_ago:
        return counter - story.hours_ago
    hours = counter - round(interval * share_used(ship, job))
    if job.unit == "Main engine":
        return hours
    if interval >= meter.overhaul_interval:
        return meter.overhauled_at
    return max(hours, meter.overhauled_at)


def last_done(
    ship: str, job: Job, story: Story, meter: Meter | None, today: dt.date
) -> tuple[object, object]:
    """The Last Done and Last Done Hours cells."""
    if story.typed:
        return story.typed, ""
    if meter and job.interval.isdigit():
        hours = hours_when_done(ship, job, story, meter)
        return meter.day_at(hours), hours
    if job.interval not in DAYS:
        return "", ""
    days_ago = story.days_ago or int(DAYS[job.interval] * share_used(ship, job))
    return today - dt.timedelta(days_ago), ""


def as_typed(rng: random.Random, text: str) -> str:
    """A name or an interval, now and then in another spelling."""
    spellings = UNTIDY["spellings"].get(text)
    if spellings and rng.random() < RESPELT_SHARE:
        return str(rng.choice(spellings))
    return text


def job_rows(ship: str, meters: dict[str, Meter], today: dt.date) -> Iterator[list[object]]:
    """A ship's rows, in the order of the job list's columns."""
    rng = random.Random(ship)
    named: set[str] = set()
    for job in planned_jobs():
        story = next((story for story in STORIES if story.is_about(ship, job)), NO_STORY)
        day, hours = last_done(ship, job, story, meters.get(job.unit), today)
        part, _, title = job.wording.rpartition(": ")
        # A unit goes by its first spelling, so that one is the usual one.
        unit = as_typed(rng, job.unit) if job.unit in named else job.unit
        named.add(job.unit)
        interval = as_typed(rng, job.interval)
        remark = story.remark
        if story is NO_STORY and day and rng.random() < REMARKED_SHARE:
            remark = rng.choice(UNTIDY["harmless"])
        yield [ship, unit, part, job.code, title, interval, day, hours, remark]
