"""What a ship's minor jobs take in a year, at the rate of her last two."""

import datetime as dt
from dataclasses import dataclass

from dss.files import slug
from dss.ship.fleet import Fleet
from dss.ship.money import Money, logged_costs
from dss.ship.periods import Period

_LOOK_BACK = dt.timedelta(730)
_FEWEST_DAYS = 90
_ASSUMED_MAN_HOURS = 1.0


@dataclass(frozen=True)
class MinorWork:
    """The corrective jobs that stopped nothing, in the latest part of her log."""

    jobs: int = 0
    man_hours: float = 0.0
    costs: tuple[Money, ...] = ()
    years: float = 1.0


def minor_work(fleet: Fleet, vessel: str) -> MinorWork:
    """A vessel's minor jobs. One with no man-hours logged is assumed to take one."""
    logged = fleet.failure_periods.get(slug(vessel))
    if not logged:
        return MinorWork()
    period = Period(max(logged.start, logged.end - _LOOK_BACK), logged.end)
    in_use = [unit for unit in fleet.aboard(vessel) if not unit.is_retired]
    jobs = [job for unit in in_use for job in unit.minor_jobs if job.date and period.holds(job.date.date())]
    return MinorWork(
        jobs=len(jobs),
        man_hours=sum(job.man_hours or job.repair_hours or _ASSUMED_MAN_HOURS for job in jobs),
        costs=tuple(logged_costs(jobs)),
        years=max(period.days, _FEWEST_DAYS) / 365,
    )
