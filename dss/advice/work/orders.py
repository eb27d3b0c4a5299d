"""When a package's parts must be ordered: for its due date, or for an earlier call that it is put in."""

import datetime as dt

from dss.advice.context import ShipContext
from dss.advice.packages import Package
from dss.advice.work.schedule import of_ship


def _days_in_port(ship: ShipContext) -> dict[Package, dt.date]:
    stops = ship.once(of_ship).stops
    return {task.package: stop.date for stop in stops for task in stop.tasks if task.package}


def order_day(package: Package, ship: ShipContext) -> dt.date | None:
    """The last day on which to order, or None if it needs no parts."""
    in_port = ship.once(_days_in_port).get(package)
    if not (package.order_by and in_port):
        return package.order_by
    return min(package.order_by, in_port - dt.timedelta(ship.particulars.lead_days))
