"""The jobs, defects, routes and titles that the live imports give. A newer export has the last word."""

import json
from dataclasses import fields
from itertools import groupby
from operator import itemgetter
from typing import Any

from dss.files import slug
from dss.ship.defects import Defect, DefectSheet, latest_word_on_each
from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.sheets import Kind, TitleGroup
from dss.store.database import Connection, one_value, put_documents, rows_of
from dss.store.editions import EDITIONS


def _placed(table: str, work_order: str) -> str:
    """A table's rows under the register's names, with their editions, less the orders cancelled since."""
    return f"""(
        SELECT {table}.* REPLACE (spellings.vessel AS vessel, spellings.unit AS unit), edition, import_id,
            exported, kind
        FROM {table} JOIN {EDITIONS} USING (sheet)
        JOIN spellings ON typed_vessel = {table}.vessel AND typed_unit = {table}.unit
        WHERE kind <> 'job history' OR ({table}.vessel, {work_order}) NOT IN (
            SELECT (vessel, work_order) FROM cancellations
        )
    )"""


def _columns(description: type) -> str:
    return ", ".join(f'"{each.name}"' for each in fields(description))


_JOB_KEY = "vessel, unit, lower(part), code, lower(title), work_order"
_JOBS = f"""
WITH listed AS (
    SELECT *, row_number() OVER (PARTITION BY sheet, {_JOB_KEY} ORDER BY line) AS nth,
        max(CASE WHEN whole_list THEN edition END) OVER (PARTITION BY vessel, unit) AS newest_whole
    FROM {_placed("jobs", "work_order")}
)
SELECT {_columns(Job)} FROM listed WHERE NOT whole_list OR edition = newest_whole
QUALIFY row_number() OVER (PARTITION BY {_JOB_KEY}, nth ORDER BY edition DESC, sheet DESC) = 1
ORDER BY lower(vessel), sheet, line
"""


def current_jobs(db: Connection) -> list[Job]:
    """The planned jobs, as the latest lists have them."""
    return [Job(**row) for row in rows_of(db, _JOBS)]


def current_defects(db: Connection, without_import: int | None = None) -> list[Defect]:
    """The defects as the lists have them, or as they would without one import."""
    rows = rows_of(
        db,
        f"""SELECT sheet, exported, edition, kind, {_columns(Defect)} FROM {_placed("defects", "number")}
        WHERE import_id IS DISTINCT FROM ? ORDER BY edition, sheet, line""",
        [without_import],
    )
    sheets = []
    about = itemgetter("sheet", "exported", "edition", "kind")
    for (_, exported, edition, kind), listed in groupby(rows, key=about):
        defects = [Defect(**{each.name: row[each.name] for each in fields(Defect)}) for row in listed]
        sheets.append(DefectSheet(defects, exported, edition, kind == Kind.DEFECTS))
    return latest_word_on_each(sheets)


def save_route(db: Connection, vessel: str, route: Any) -> None:
    """A route entered by hand, which holds until a schedule is imported after it."""
    put_documents(db, "route", {slug(vessel): route})
    put_documents(db, "route saved after", {slug(vessel): one_value(db, "SELECT max(id) FROM imports")})


def current_routes(db: Connection, naming: Naming) -> dict[str, Any]:
    """A vessel's key -> her route. Of imported schedules, the one that starts last counts."""
    routes = {}
    saved_after = {}
    for kind, key, body in db.execute("FROM documents WHERE kind LIKE 'route%' ORDER BY key").fetchall():
        if kind == "route":
            routes[naming.vessel_key(key)] = json.loads(body)
        else:
            saved_after[naming.vessel_key(key)] = json.loads(body)
    imported = db.execute(
        f"""SELECT vessel, route, import_id FROM schedules JOIN {EDITIONS} USING (sheet)
        ORDER BY route ->> 'departure', edition, sheet"""
    )
    for vessel, route, import_id in imported.fetchall():
        key = naming.vessel_key(vessel)
        if import_id > (saved_after.get(key) or 0):
            routes[key] = json.loads(route)
    return routes


def stated_titles(db: Connection) -> dict[str, str]:
    """Each title that the user has corrected -> the event that they say it is."""
    found = db.execute(
        "SELECT DISTINCT title, meanings.event FROM titles JOIN meanings ON job_group = key ORDER BY ALL"
    )
    return dict(found.fetchall())


def title_groups(db: Connection, import_id: int | None = None) -> list[TitleGroup]:
    """Of one import or of all, with the user's corrections. Doubtful groups come first, then large ones."""
    stored = "SELECT job_group AS key, event, count(*) AS jobs FROM records GROUP BY ALL"
    imported = """SELECT key, coalesce(meanings.event, chosen.event) AS event, sum(jobs)::BIGINT AS jobs
        FROM chosen LEFT JOIN meanings ON job_group = key GROUP BY ALL"""
    rows = rows_of(
        db,
        f"""
        WITH chosen AS (
            SELECT titles.* FROM titles JOIN sheets ON sheets.id = sheet
            WHERE $1::INTEGER IS NULL OR import_id = $1
        ), named AS (
            SELECT key, arg_min(job_class, sheet) AS job_class, arg_min(title, length(title)) AS title,
                arg_min(unit, sheet) AS unit,
                bool_or(doubtful) AND key NOT IN (SELECT job_group FROM meanings) AS doubtful
            FROM chosen GROUP BY key
        )
        SELECT * FROM named JOIN ({stored if import_id is None else imported}) USING (key)
        ORDER BY doubtful DESC, doubtful AND event = 'failure' DESC, jobs DESC, key, event
        """,
        [import_id],
    )
    return [TitleGroup(**row) for row in rows]
