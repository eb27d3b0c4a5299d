"""Finds vessels whose files tell of the very same work, as a ship's do before and after she is renamed."""

from dss.ship.register import Register
from dss.ship.vessels import VesselDoubt
from dss.store.database import Connection

# Sisters share titles and codes, but not the day and the work order, or the day and the hours, of a job.
_SHARED = """
WITH marks AS (
    SELECT DISTINCT vessel, hash(lower(unit), work_order, date, lower(title)) AS mark FROM records
    WHERE work_order <> '' AND date IS NOT NULL
    UNION
    SELECT spellings.vessel, hash(lower(spellings.unit), lower(title), last_done, last_done_hours)
    FROM jobs JOIN spellings ON typed_vessel = jobs.vessel AND typed_unit = jobs.unit
    WHERE last_done IS NOT NULL AND last_done_hours > 0
), sizes AS (
    SELECT vessel, count(*) AS size FROM marks WHERE vessel <> '' GROUP BY vessel
), pairs AS (
    SELECT one.vessel, other.vessel AS other, count(*) AS shared
    FROM marks AS one JOIN marks AS other USING (mark) WHERE one.vessel < other.vessel GROUP BY ALL
)
SELECT pairs.vessel, other, shared FROM pairs
JOIN sizes AS mine ON mine.vessel = pairs.vessel JOIN sizes AS theirs ON theirs.vessel = other
WHERE shared >= 2 AND shared >= least(mine.size, theirs.size) / 2 ORDER BY ALL
"""


def vessel_doubts(db: Connection, register: Register) -> list[VesselDoubt]:
    """Pairs of vessels to ask about. The name that came first comes first in each."""
    if len(register.vessels) < 2:
        return []
    order = {vessel: place for place, vessel in enumerate(register.vessels)}
    doubts = []
    for one, other, shared in db.execute(_SHARED).fetchall():
        if not register.are_other_ships(one, other):
            earlier, later = sorted((one, other), key=lambda vessel: order.get(vessel, len(order)))
            doubts.append(VesselDoubt(earlier, later, f"their files have {shared:,} of the very same jobs"))
    return doubts
