"""Reads the stored editions of the job lists, their jobs, and the history that they make together."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from dss.ship.editions import DoneJob, Edition
from dss.ship.jobs import Job
from dss.ship.queries import SheetPlace
from dss.store.database import Connection, columns_of, rows_of
from dss.store.editions import EDITIONS

# A job is known by its code, or else by its part and title. The nth alike in one file is the nth in another.
_KEYED = f"""
placed AS (
    SELECT jobs.* REPLACE (
            spellings.vessel AS vessel, spellings.unit AS unit,
            CASE WHEN jobs.part <> '' OR is_on_survey_list THEN jobs.part ELSE spellings.part END AS part
        ),
        edition, import_id, exported, kind,
        hash(spellings.unit, work_order, code, CASE WHEN code = '' THEN lower(
            concat_ws(chr(31), spellings.part, jobs.part, title)) END) AS identity
    FROM jobs JOIN {EDITIONS} USING (sheet)
    JOIN spellings ON typed_vessel = jobs.vessel AND typed_unit = jobs.unit
    WHERE kind <> 'job history' OR (jobs.vessel, work_order) NOT IN (
        SELECT (vessel, work_order) FROM cancellations
    )
), keyed AS (
    SELECT *, hash(identity, row_number() OVER alike) AS key FROM placed
    WINDOW alike AS (PARTITION BY vessel, edition, import_id, identity ORDER BY sheet, line)
)"""

# Where each row has a date of its own, the list's is the latest that a fifth of them reach.
_LISTED = f"""
WITH {_KEYED}, by_unit AS (
    SELECT vessel, edition, kind, unit, list(key) AS keys FROM keyed GROUP BY ALL
), by_file AS (
    SELECT vessel, edition, kind, min(sheet) AS sheet, max(import_id) AS import_id, max(exported) AS exported,
        quantile_disc(as_of, 0.8) AS day, avg(whole_list::INTEGER) > 0.5 AS is_by_machine
    FROM keyed GROUP BY ALL
)
SELECT vessel, edition, file, by_file.import_id, day, exported::DATE, by_file.kind = 'job list',
    is_by_machine, list(unit), list(keys)
FROM by_file JOIN by_unit USING (vessel, edition, kind) JOIN sheets ON sheets.id = sheet GROUP BY ALL
"""

_COLUMNS = columns_of(Job)
# A file that was imported twice has the same key twice.
_JOBS = f"""
WITH {_KEYED}
SELECT key, edition, kind = 'job list' AS is_job_list, {_COLUMNS} FROM keyed
WHERE edition IN (SELECT unnest(?::BIGINT[]))
QUALIFY import_id = max(import_id) OVER (PARTITION BY vessel, edition, key) ORDER BY sheet, line
"""

# A date counts if the first edition to show it could know it, and no later edition has taken it back.
_SIGNED_OFF = f"""
WITH {_KEYED}, shown AS (
    SELECT *, min(last_done) OVER (
        PARTITION BY vessel, key ORDER BY edition RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING
    ) AS earliest_later
    FROM keyed WHERE kind = 'job list' AND last_done IS NOT NULL AND state <> 'inactive'
        AND coalesce(as_of, $2) <= $2
), doings AS (
    SELECT vessel, unit, key, last_done, arg_max(part, edition) AS part, arg_max(code, edition) AS code,
        arg_max(title, edition) AS title, arg_max(last_done_hours, edition) AS hours,
        arg_min(coalesce(as_of, current_date), edition) AS first_listed,
        arg_max(coalesce(as_of, current_date), edition) AS last_listed,
        arg_max_null(earliest_later, edition) AS earliest_later, max(commissioned) AS commissioned
    FROM shown GROUP BY vessel, unit, key, last_done
)
SELECT vessel, unit, part, code, title, last_done AS date, hours FROM doings
WHERE last_done <= first_listed + 1 AND last_done > coalesce(commissioned, last_done - 1)
    AND last_done <= coalesce(earliest_later, last_done)
    AND last_done > $1 AND last_done <= $2 AND ($3::VARCHAR IS NULL OR vessel = $3)
ORDER BY lower(vessel), last_done, unit, code, title
"""

_DATES_AHEAD = f"""
WITH {_KEYED}
SELECT {_COLUMNS} FROM keyed WHERE kind = 'job list' AND last_done > as_of + 1 AND state <> 'inactive'
QUALIFY row_number() OVER (PARTITION BY vessel, key, last_done ORDER BY edition DESC, sheet DESC) = 1
ORDER BY edition, sheet, line
"""


# By the list's own status, and by its figures where it gives none.
_LATE = f"""
WITH {_KEYED}
SELECT vessel, edition, key, hash(unit, interval_hours, interval_days, last_done) FROM keyed
WHERE kind = 'job list' AND state = 'planned' AND coalesce(
    listed_overdue,
    coalesce(counter - last_done_hours > interval_hours, false)
        OR coalesce(date_diff('day', last_done, as_of) > interval_days, false)
)
"""


def late_in_editions(db: Connection) -> dict[tuple[str, int], list[tuple[int, int]]]:
    """A vessel and an edition's number -> each late job's key, and a key for those that fell due together."""
    late = defaultdict(list)
    for vessel, edition, key, piece in db.execute(_LATE).fetchall():
        late[vessel, edition].append((key, piece))
    return dict(late)


def sheet_places(db: Connection) -> dict[int, SheetPlace]:
    """Each live sheet's file and name, by its id."""
    found = db.execute(
        f"""SELECT sheet, file, name, edition, sheets.kind = 'job list'
        FROM {EDITIONS} JOIN sheets ON sheets.id = sheet"""
    )
    return {sheet: SheetPlace(*place) for sheet, *place in found.fetchall()}


def all_editions(db: Connection) -> list[Edition]:
    """Every vessel's editions, under the register's names."""
    editions = []
    for vessel, number, file, import_id, day, exported, *flags, units, keys in db.execute(_LISTED).fetchall():
        by_unit = dict(zip(units, map(frozenset, keys), strict=True))
        is_job_list, is_by_machine = flags
        placed_on = day or exported
        editions.append(
            Edition(vessel, number, file, import_id, day, placed_on, is_job_list, is_by_machine, by_unit)
        )
    return editions


def jobs_in(db: Connection, editions: Collection[Edition]) -> dict[Edition, dict[int, Job]]:
    """The jobs of each edition by their keys, in the order of its file."""
    by_name = {(each.vessel, each.number, each.is_job_list): each for each in editions}
    jobs: dict[Edition, dict[int, Job]] = defaultdict(dict)
    for row in rows_of(db, _JOBS, [sorted({each.number for each in editions})]) if editions else ():
        edition = by_name.get((row["vessel"], row.pop("edition"), row.pop("is_job_list")))
        key = row.pop("key")
        if edition:
            jobs[edition][key] = Job(**row)
    return {edition: jobs[edition] for edition in editions}


def jobs_signed_off(db: Connection, after: dt.date, by: dt.date, vessel: str | None) -> list[DoneJob]:
    """Each last-done date that any edition has shown, between two days."""
    return [DoneJob(**row) for row in rows_of(db, _SIGNED_OFF, [after, by, vessel])]


def jobs_dated_ahead(db: Connection) -> list[Job]:
    """Each job of any edition done after its list's date, from the last edition that has it so."""
    return [Job(**row) for row in rows_of(db, _DATES_AHEAD)]
