"""The crew's remarks beside jobs, with what each is taken to say."""

from collections.abc import Iterable, Sequence

from dss.answer import Answer, Rows
from dss.errors import InputError, suggest
from dss.presentation.printing import cut
from dss.presentation.wording import counted
from dss.ship.remarks import Remark
from dss.ship.unit_record import UnitRecord

_LONGEST_JOB = 70
EXPIRY_DATES = "Expiry dates, by the end of their month"
METHOD = [
    "A remark is an open defect if it names a fault, and neither denies it, calls it normal, nor tells of "
    "its repair. It is a wait for spares if it says that parts are lacking or on order. That goes by "
    "its words alone, and a remark has no date, so an old one may be over. "
    "An expiry date counts as a defect once its month was over when her list was made.",
    "What you confirm or dismiss holds for that wording on that unit, in all later lists.",
]


def remarks_of(units: Iterable[UnitRecord]) -> list[Remark]:
    """The units' remarks: open defects first, then waits for spares, then those that were dismissed."""
    every = [remark for unit in units for remark in unit.remarks]
    return sorted(every, key=lambda each: (not each.is_defect, not each.is_waiting, not each.is_dismissed))


def remark_beside(code: str, units: Iterable[UnitRecord]) -> Remark:
    """The remark beside the job with a code."""
    by_code = {job.code: remark for remark in reversed(remarks_of(units)) for job in remark.jobs if job.code}
    for known, remark in by_code.items():
        if known.casefold() == code.casefold():
            return remark
    raise InputError(f"no job '{code}' has a remark. {suggest(code, by_code)}")


def is_of_note(remark: Remark) -> bool:
    """Whether it calls for something, or did until it was dismissed."""
    return remark.is_defect or remark.is_waiting or remark.is_dismissed


def reading_of(remark: Remark) -> str:
    """What a remark is taken to say."""
    if remark.is_dismissed:
        return "Dismissed"
    said = ["Expired" if remark.has_expired else "Open defect"] if remark.is_defect else []
    said += ["Waiting for spares"] if remark.is_waiting else []
    return ". ".join([*said, "Confirmed"] if remark.stated else said)


def jobs_in_words(remark: Remark) -> str:
    """The jobs that a remark stands beside."""
    first = remark.jobs[0]
    named = " ".join(filter(None, [first.code, first.full_title]))
    more = f", and {counted(len(remark.jobs) - 1, 'more job')}" if remark.jobs[1:] else ""
    return cut(named, _LONGEST_JOB) + more


def remark_rows(remarks: Sequence[Remark]) -> Rows:
    """A row for each remark."""
    return [
        {
            "Vessel": remark.jobs[0].vessel,
            "Unit": remark.jobs[0].unit,
            "Remark": remark.text,
            "Taken as": reading_of(remark),
            "Beside": jobs_in_words(remark),
        }
        for remark in remarks
    ]


def expiry_rows(remarks: Sequence[Remark]) -> Rows:
    """The remarks that give an expiry date, the soonest first."""
    dated = [(remark.expires, remark) for remark in remarks if remark.expires and not remark.is_dismissed]
    return [
        {"Expires": expires, **row, "Taken as": ""}
        for expires, remark in sorted(dated, key=lambda each: each[0])
        for row in remark_rows([remark])
    ]


def as_json(remark: Remark) -> dict[str, object]:
    """A remark with its documented keys."""
    return {
        "vessel": remark.jobs[0].vessel,
        "unit": remark.jobs[0].unit,
        "text": remark.text,
        "codes": remark.defect.codes,
        "defect": remark.is_defect,
        "waiting_for_spares": remark.is_waiting,
    }


def answer(remarks: Sequence[Remark]) -> Answer:
    """The remarks that call for something, with the rest one click away."""
    if not remarks:
        return Answer("The job lists have no remarks.")
    defects = counted(sum(each.is_defect for each in remarks), "open defect")
    waits = counted(sum(each.is_waiting for each in remarks), "wait")
    return Answer(
        f"The crew's {counted(len(remarks), 'remark')} tell of {defects}, and of {waits} for spares.",
        tables={
            "Defects and waits for spares": remark_rows(list(filter(is_of_note, remarks))),
            EXPIRY_DATES: expiry_rows(remarks),
        },
        method=METHOD,
    )
