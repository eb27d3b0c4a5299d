"""What the user is told about how rows were placed in running hours. Each is said once, with a count."""

from enum import StrEnum


class Remark(StrEnum):
    """The sentences, each with a place for its count."""

    BETWEEN_READINGS = (
        "Dates whose running hours were taken between the counter readings on either side: {count}."
    )
    USUAL_USE = "Dates beyond a unit's counter readings, placed by its usual daily use: {count}."
    ASSUMED_USE = (
        "Dates whose running hours rest on an assumed daily use, as the unit has no counter: {count}."
    )
    UNPLACED = (
        "Events that could not be placed in running hours, and are left out: {count}. "
        "Add counter readings, or state the running hours a day (--hours-per-day)."
    )
    OPENS_WITH_FAILURE = (
        "Failures that only open a unit's record, with no running time before them: {count}. "
        "To count them, state the date from which the log is complete (--observed-from) and the hours a day."
    )
    LATE_START = (
        "Units observed from their first row, as their hours at the stated start are unknown: {count}. "
        "State the running hours a day (--hours-per-day)."
    )
    START_IGNORED = "Units with no dates, which are observed from hour 0 whatever the stated start: {count}."
    SAME_BREAKDOWN = (
        "Rows taken as further lines of one breakdown, by their work order or their parts: {count}."
    )
    ENDS_IN_FAILURE = (
        "Units whose records end at a failure: {count}. "
        "If they have run since, log their present hours; without that, lives look shorter than they are."
    )


def at_stated_use(hours_per_day: float) -> str:
    """The remark for rows placed by a use that the user gave."""
    return (
        f"Dates whose running hours were worked out from the stated use of {hours_per_day:g} h a day: "
        f"{{count}}."
    )
