"""What a forecast must say of the log behind it: doubtful severities, a change of rate, and silence."""

from collections.abc import Sequence

from dss.analyses.levels import RateChange
from dss.analyses.sisters import Sister
from dss.digits import about, counted, listed
from dss.ship.queries import in_words
from dss.ship.severity import DoubtfulTitle
from dss.ship.unit_record import UnitRecord

TITLES_ASKED = 5


def did_they_stop(unsure: Sequence[DoubtfulTitle], most: int = TITLES_ASKED) -> str:
    """Says how many corrective jobs are in doubt, and names the titles that matter most."""
    jobs = counted(sum(each.jobs for each in unsure), "corrective job")
    titles = [f"'{each.title:.50}' ({each.jobs:,})" for each in unsure[:most]]
    return f"The log does not say whether {jobs} stopped the unit. Did these: {', '.join(titles)}?"


def severity_warning(vessel: str, unsure: Sequence[DoubtfulTitle]) -> str:
    """The same for a page of risks, with where to answer."""
    whose = f"{vessel}: " if vessel else ""
    return f"{whose}{did_they_stop(unsure, 3)} The ranges allow for both. Answer under Import, Job titles."


def change_headline(change: RateChange) -> str:
    """A ship's marked change of rate."""
    ratio = change.ratio
    return (
        f"Since about {change.since:%B %Y}, {change.vessel or 'the vessel'} has logged {about(ratio.value)} "
        f"times as many failures as before ({about(ratio.low)} to {about(ratio.high)})."
    )


CHANGE_DETAIL = (
    "Her logging may have changed, or her machinery. Ask her. The forecast follows the recent rate."
)


def logs_little(sister: Sister) -> str:
    """A ship that logs far fewer failures than her sisters."""
    assert sister.ratio
    if not sister.failures:
        return f"{sister.vessel} logs no failures, though her sisters do."
    return f"{sister.vessel} logs only {about(sister.ratio.value)} times as many failures as her sisters."


LITTLE_DETAIL = (
    "That may be a matter of logging, and not of better machinery. "
    "Ask whether every breakdown is written up: if not, her risks are higher than shown."
)


def silence_warning(units: Sequence[UnitRecord]) -> str:
    """The units that are taken as retired, though no record says so."""
    named = [f"{unit.name} (since {in_words(unit.last_heard)})" for unit in units if unit.last_heard]
    return (
        f"After many repairs, nothing more is logged of {listed(named, 4)}. Such a unit is taken as retired, "
        "and left out. If it is still in use, import its counter or its jobs."
    )
