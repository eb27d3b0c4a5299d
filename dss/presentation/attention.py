"""What in a fleet's files needs a superintendent's attention, the most pressing first."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dss.analyses.jobs_due import Backlog, DueJob, backlog
from dss.analyses.overview import Changes, Overview, VesselState
from dss.analyses.repeats import RUN_DAYS, Repeat
from dss.analyses.sisters import Sister
from dss.presentation.queries import finds_in_words
from dss.presentation.wording import about, counted, day, listed, owned, times
from dss.ship.defects import Defect
from dss.workspace.logging_doubts import CHANGE_DETAIL, LITTLE_DETAIL, change_headline, logs_little

STALE_DAYS = 60
_WORTH_A_LOOK = 1.25
"""With thousands of failures, a difference can be more than chance and still not matter."""


@dataclass(frozen=True)
class Concern:
    """One thing to look at, and where."""

    headline: str
    detail: str
    vessel: str
    unit: str = ""


def name_of(vessel: str) -> str:
    return vessel or "The unnamed vessel"


def _defect(defect: Defect, overview: Overview) -> Concern:
    unit = owned(defect.vessel, defect.unit)
    is_late = defect.target is not None and defect.target < overview.on
    if defect.out_of_service:
        headline = f"{unit} is out of service."
    else:
        kind = "an urgent" if defect.is_urgent else "an open"
        headline = f"{unit} has {kind} defect{' that is past its target date' if is_late else ''}."
    dates = [
        f"{label} {day(date)}"
        for label, date in (("Raised", defect.raised), ("Target", defect.target))
        if date
    ]
    dropped = "The newest defect list no longer has it" if defect.is_dropped else ""
    detail = ". ".join(filter(None, [defect.description.rstrip("."), *dates, dropped]))
    return Concern(headline, f"{detail}.", defect.vessel, defect.unit)


def _repeat(run: Repeat) -> Concern:
    within = f"in {counted(run.days, 'day')}" if run.days else "in one day"
    what = f"{run.unit}, {run.part}," if run.part else run.unit
    headline = f"{owned(run.vessel, what)} has failed {times(run.failures)} {within}."
    detail = f"The last was on {day(run.last)}."
    if run.title and run.alike > 1:
        which = "Each time" if run.alike == run.failures else times(run.alike).capitalize()
        detail += f" {which}: '{run.title}'. The repair may not have reached the cause."
    return Concern(headline, detail, run.vessel, run.unit)


def overdue_count(behind: Backlog) -> str:
    """The one count that every page and command gives, with the routines apart."""
    count = counted(behind.overdue, "overdue job")
    if not behind.overdue_routines:
        return count
    routines = "a daily or weekly routine" if behind.overdue_routines == 1 else "daily or weekly routines"
    return f"{count}, {behind.overdue_routines:,} of them {routines}"


def overdue_on(jobs: Sequence[DueJob], on: dt.date) -> str:
    """The count in a sentence of its own. Empty where there is no job list."""
    behind = backlog(jobs, on)
    if behind.first_list_to_come:
        first = day(behind.first_list_to_come)
        return f"What was overdue on {day(on)} is not known: the first list is of {first}."
    return f"Of {counted(len(jobs), 'planned job')} on {day(on)}: {overdue_count(behind)}." if jobs else ""


def overdue_in_words(state: VesselState) -> str:
    """The share of those due, and what may have been done since the list was made."""
    behind = state.backlog
    parts = []
    since = behind.overdue - behind.overdue_when_listed
    if since:
        parts.append(f"{since:,} of them fell due after their list was made, and may have been done.")
    elif behind.share_overdue and behind.done_lately:
        due = behind.overdue_when_listed + behind.done_lately
        parts.append(
            f"That is {behind.share_overdue:.0%} of the {due:,} that were overdue or done in the last month."
        )
    if behind.postponed:
        parts.append(f"{counted(behind.postponed, 'job is', 'jobs are')} postponed.")
    return " ".join(parts)


def against_sisters(sister: Sister) -> str:
    """Her failure rate beside her sisters', in one sentence."""
    ratio = sister.ratio
    if ratio is None:
        return "No failures to compare." if sister.sisters else "No sister ship to compare her with."
    if sister.change and sister.change.ratio.value > 1 > ratio.value:
        return (
            f"Fewer over the whole log, but she has logged far more since about {sister.change.since:%B %Y}."
        )
    if not (sister.differs or sister.logs_little):
        if ratio.low > 1:
            return "No more than the sisters who log the most."
        return "No more different from her sisters than chance would make her."
    if ratio.high == float("inf"):
        return f"At least {about(ratio.low)} times as many failures as her sisters: more than chance."
    verdict = "more than chance" if ratio.value > 1 else "better machinery, or less logging"
    return (
        f"{about(ratio.value)} times as many failures as her sisters "
        f"({about(ratio.low)} to {about(ratio.high)}): {verdict}."
    )


def _of_vessels(overview: Overview) -> Iterator[Concern]:
    behind = [
        state for state in overview.vessels if state.backlog.overdue and not state.backlog.first_list_to_come
    ]
    for state in sorted(behind, key=lambda state: -state.backlog.overdue_others):
        finds = finds_in_words([query for query in overview.queries if query.vessel == state.vessel])
        detail = " ".join(filter(None, [overdue_in_words(state), finds]))
        yield Concern(f"{name_of(state.vessel)} has {overdue_count(state.backlog)}.", detail, state.vessel)
    for sister in overview.sisters:
        if sister.differs and sister.ratio and sister.ratio.value > _WORTH_A_LOOK:
            headline = f"{name_of(sister.vessel)} fails more often than {listed(sister.sisters, 3)}."
            detail = f"Over {about(sister.years)} years of history: {against_sisters(sister).lower()}"
            yield Concern(headline, detail, sister.vessel)
    for sister in overview.sisters:
        if sister.change:
            yield Concern(change_headline(sister.change), CHANGE_DETAIL, sister.vessel)
        if sister.logs_little:
            yield Concern(logs_little(sister), LITTLE_DETAIL, sister.vessel)


def out_of_date(overview: Overview) -> Iterator[Concern]:
    for state in overview.vessels:
        for what, last in (
            ("history ends on", state.history_ends),
            ("job list is of", state.backlog.listed_on),
        ):
            if last and (state.on - last).days > STALE_DAYS:
                headline = f"{name_of(state.vessel)}'s {what} {day(last)}."
                yield Concern(headline, "Import a newer export to see what has happened since.", state.vessel)


def concerns(overview: Overview) -> list[Concern]:
    recent = [run for run in overview.repeats if (overview.on - run.last).days <= RUN_DAYS]
    grave = [defect for defect in overview.defects if defect.out_of_service or defect.is_urgent]
    striking = [run for run in recent if run.is_unusual and run.failures > 2]
    return [
        *(_defect(defect, overview) for defect in grave),
        *map(_repeat, striking),
        *_of_vessels(overview),
        *(_repeat(run) for run in recent if run not in striking and run.alike > 1),
        *(_defect(defect, overview) for defect in overview.defects if defect not in grave),
        *out_of_date(overview),
    ]


def changes_in_words(changes: Changes) -> str:
    counts = {
        "failure": len(changes.failures),
        "overhaul": changes.overhauls,
        "routine job": changes.other_jobs,
        "open defect": len(changes.defects_opened),
    }
    new = [counted(count, noun) for noun, count in counts.items() if count]
    which = "The first import" if changes.is_first else "The last import"
    files = listed(changes.files.split(", "), 3)
    text = f"{which} ({files}) brought {listed(new) or 'no failure, repair or defect'}."
    if changes.defects_closed:
        text += f" It closed {counted(len(changes.defects_closed), 'defect')}."
    return text
