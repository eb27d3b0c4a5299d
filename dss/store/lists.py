"""The defects, routes, mappings and titles that the live imports give. A newer export has the last word."""

import json
from dataclasses import fields
from itertools import groupby
from operator import itemgetter
from typing import Any

from dss.descriptions import SEVERITIES
from dss.files import slug
from dss.ship.defects import Defect, DefectSheet, latest_word_on_each
from dss.ship.sheets import SheetType, TitleGroup
from dss.ship.vessels import VesselNames
from dss.store.database import Connection, columns_of, one_value, put_documents, rows_of
from dss.store.editions import EDITIONS

# Defects under the register's names, with their editions, less the orders cancelled since.
_PLACED_DEFECTS = f"""(
    SELECT defects.* REPLACE (spellings.vessel AS vessel, spellings.unit AS unit), edition, import_id,
        exported, kind
    FROM defects JOIN {EDITIONS} USING (sheet)
    JOIN spellings ON typed_vessel = defects.vessel AND typed_unit = defects.unit
    WHERE kind <> 'job history' OR (defects.vessel, number) NOT IN (
        SELECT (vessel, work_order) FROM cancellations
    )
)"""


def current_defects(db: Connection, without_import: int | None = None) -> list[Defect]:
    """The defects as the lists have them, or as they would without one import."""
    rows = rows_of(
        db,
        f"""SELECT sheet, exported, edition, kind, {columns_of(Defect)} FROM {_PLACED_DEFECTS}
        WHERE import_id IS DISTINCT FROM ? ORDER BY edition, sheet, line""",
        [without_import],
    )
    sheets = []
    about = itemgetter("sheet", "exported", "edition", "kind")
    for (_, exported, edition, kind), listed in groupby(rows, key=about):
        defects = [Defect(**{each.name: row[each.name] for each in fields(Defect)}) for row in listed]
        sheets.append(DefectSheet(defects, exported, edition, kind == SheetType.DEFECTS))
    return latest_word_on_each(sheets)


def save_route(db: Connection, vessel: str, route: Any) -> None:
    """Stores a route entered by hand, which holds until a schedule is imported after it."""
    put_documents(db, "route", {slug(vessel): route})
    put_documents(db, "route saved after", {slug(vessel): one_value(db, "SELECT max(id) FROM imports")})


def current_routes(db: Connection, ships: VesselNames) -> dict[str, Any]:
    """A vessel's key -> her route. Of imported schedules, the one that starts last counts."""
    routes = {}
    saved_after = {}
    for kind, key, body in db.execute("FROM documents WHERE kind LIKE 'route%' ORDER BY rowid").fetchall():
        if kind == "route":
            routes[ships.key(key)] = json.loads(body)
        else:
            saved_after[ships.key(key)] = json.loads(body)
    imported = db.execute(
        f"""SELECT vessel, route, import_id FROM schedules JOIN {EDITIONS} USING (sheet)
        ORDER BY route ->> 'departure', edition, sheet"""
    )
    for vessel, route, import_id in imported.fetchall():
        key = ships.key(vessel)
        if import_id > (saved_after.get(key) or 0):
            routes[key] = json.loads(route)
    return routes


def remembered_mappings(db: Connection) -> dict[str, Any]:
    """A sheet's layout -> what the user stated for it in the latest live import."""
    found = db.execute(
        f"""SELECT layout, arg_max(stated, id), arg_max(from_format_1, id) FROM sheets
        WHERE layout IS NOT NULL AND id IN (SELECT sheet FROM {EDITIONS}) GROUP BY layout"""
    )
    return {
        layout: json.loads(stated) | {"from_format_1": is_old} for layout, stated, is_old in found.fetchall()
    }


def stated_titles(db: Connection) -> dict[str, str]:
    """Each title that the user has corrected -> the event that they say it is."""
    found = db.execute(
        "SELECT DISTINCT title, meanings.event FROM titles JOIN meanings ON job_group = key ORDER BY ALL"
    )
    return dict(found.fetchall())


def title_groups(db: Connection, import_id: int | None = None) -> list[TitleGroup]:
    """The title groups of one import or all, as the user corrected them: doubtful first, then large ones."""
    stored = "SELECT job_group AS key, event, count(*) AS jobs FROM records GROUP BY ALL"
    imported = f"""SELECT key, sum(jobs)::BIGINT AS jobs, CASE WHEN meanings.event IN {SEVERITIES}
            THEN 'failure' ELSE coalesce(meanings.event, chosen.event) END AS event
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
