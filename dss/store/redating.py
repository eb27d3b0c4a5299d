"""Settles the date of a list whose heading and file name disagree, by the counters of her other lists."""

from dss.ship.queries import DoubtfulDate
from dss.ship.sheets import SAME_WEEK
from dss.store.database import Connection

# Counters only rise, so of two editions the later shows more hours on most units.
_SETTLED = f"""
WITH lists AS (
    SELECT sheets.id AS sheet, file_digest, dated_on, named_on,
        abs(dated_on - named_on) > {SAME_WEEK.days} AS is_in_doubt
    FROM sheets JOIN imports ON imports.id = import_id WHERE undone_at IS NULL AND dated_on IS NOT NULL
), counters AS (
    SELECT file_digest, dated_on, named_on, is_in_doubt, ship, spellings.unit,
        max(highest_counter) AS hours
    FROM lists JOIN listings USING (sheet)
    JOIN spellings ON typed_vessel = listings.vessel AND typed_unit = listings.unit
    WHERE highest_counter > 0 GROUP BY ALL
), pairs AS (
    SELECT one.file_digest, one.dated_on, one.named_on, other.dated_on AS other_day,
        sign(sum(sign(one.hours - other.hours))) AS direction
    FROM counters AS one JOIN counters AS other USING (ship, unit)
    WHERE one.is_in_doubt AND NOT coalesce(other.is_in_doubt, false) GROUP BY ALL
), renamed AS (
    SELECT file_digest FROM pairs GROUP BY file_digest
    HAVING count_if(direction * (named_on - other_day) < 0) < count_if(direction * (dated_on - other_day) < 0)
)
SELECT sheet, CASE WHEN is_in_doubt AND file_digest IN (FROM renamed) THEN named_on ELSE dated_on END AS day
FROM lists
"""


def settle_list_dates(db: Connection) -> set[str]:
    """Moves each such list's jobs and readings to its day. Returns the keys of the vessels that changed."""
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE moved AS SELECT sheet, as_of AS was, day
        FROM ({_SETTLED}) JOIN sheets ON sheets.id = sheet WHERE as_of::DATE <> day"""
    )
    ships = db.execute(
        """SELECT DISTINCT ship FROM moved JOIN listings USING (sheet)
        JOIN spellings ON typed_vessel = listings.vessel AND typed_unit = listings.unit"""
    ).fetchall()
    if ships:
        db.execute(
            """UPDATE listed_jobs SET as_of = day FROM moved
            WHERE listed_jobs.sheet = moved.sheet AND as_of = was;
            UPDATE listings SET as_of = day FROM moved WHERE listings.sheet = moved.sheet AND as_of = was;
            UPDATE entries SET date = day FROM moved WHERE entries.sheet = moved.sheet AND date = was;
            UPDATE sheets SET as_of = day FROM moved WHERE id = moved.sheet"""
        )
    return {ship for (ship,) in ships}


def doubtful_dates(db: Connection) -> list[DoubtfulDate]:
    """The lists whose dates are in doubt, one for each vessel and file."""
    found = db.execute(
        f"""SELECT spellings.vessel, min(sheet), max(listings.as_of), min(stated_on), min(named_on)
        FROM sheets JOIN listings ON sheets.id = sheet
        JOIN spellings ON typed_vessel = listings.vessel AND typed_unit = listings.unit
        WHERE stated_on IS NOT NULL
            AND (stated_on <> sheets.as_of::DATE OR abs(stated_on - named_on) > {SAME_WEEK.days})
        GROUP BY spellings.vessel, file_digest ORDER BY ALL"""
    )
    return [DoubtfulDate(*row) for row in found.fetchall()]
