"""Keeps the equipment register: the spellings in the files, and what the user has decided about them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import astuple

from dss.ship.mentions import Mention, Role, ShownCounter
from dss.ship.names import Naming
from dss.ship.register import Choice, Decision, Placement, Register
from dss.ship.vessels import VesselDoubt, VesselNames
from dss.store.database import Connection, insert_values, one_value, values_of
from dss.store.redating import settle_list_dates

# A history or a job list spells a name best, a counter sheet abbreviates it, and a defect list may be loose.
_MENTIONS = f"""
WITH named AS (
    SELECT sheet, vessel, unit, min(id) AS line, max(code) AS code, arg_max(nullif(type, ''), id) AS type,
        false AS is_survey_item, max(date::DATE) FILTER (event = 'reading') AS day,
        arg_max(hours, (date, id)) FILTER (event = 'reading') AS counter
    FROM entries GROUP BY sheet, vessel, unit
    UNION ALL
    SELECT sheet, vessel, unit, min(line), max(unit_code), arg_max(nullif(unit_type, ''), line),
        bool_and(is_on_survey_list), max(as_of), arg_max(counter, jobs)
    FROM listings GROUP BY sheet, vessel, unit
    UNION ALL
    SELECT sheet, vessel, unit, min(line), '', NULL, false, NULL, NULL FROM defects GROUP BY ALL
), used AS (
    SELECT *, CASE
        WHEN is_survey_item THEN {Role.SURVEY_ITEM:d}
        WHEN kind = 'counter readings' THEN {Role.COUNTER:d}
        WHEN kind = 'defect list' THEN {Role.DEFECT:d} ELSE {Role.UNIT:d} END AS role
    FROM named JOIN sheets ON sheets.id = sheet
)
SELECT vessel, unit, coalesce(arg_max(nullif(code, ''), sheet), ''),
    coalesce(arg_max(type, (sheet, line)), ''),
    coalesce(max(sheet) FILTER (type IS NOT NULL), 0),
    coalesce(list(DISTINCT file_digest || kind) FILTER (kind <> 'defect list'), []),
    min(role),
    coalesce(list(DISTINCT (file_digest, day, counter, kind = 'job list')) FILTER (counter IS NOT NULL), [])
FROM used GROUP BY vessel, unit ORDER BY min((role, sheet, line)), vessel, unit
"""

# Sisters share titles and codes, but not the day and the work order, or the day and the hours, of a job.
_SHARED = """
WITH marks AS (
    SELECT DISTINCT vessel, hash(lower(unit), work_order, date, lower(title)) AS mark FROM records
    WHERE work_order <> '' AND date IS NOT NULL
    UNION
    SELECT spellings.vessel, hash(lower(spellings.unit), lower(title), last_done, last_done_hours)
    FROM job_versions AS jobs JOIN spellings ON typed_vessel = jobs.vessel AND typed_unit = jobs.unit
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


def read_register(db: Connection, naming: Naming) -> Register:
    """Which names are one unit, from the stored names and the user's decisions."""
    mentions = []
    for vessel, unit, code, kind, order, sources, role, counters in db.execute(_MENTIONS).fetchall():
        shown = frozenset(map(ShownCounter._make, counters))
        mentions.append(Mention(vessel, unit, code, kind, order, frozenset(sources), Role(role), shown))
    return Register(mentions, _decisions(db).values(), naming)


def read_vessel_names(db: Connection, naming: Naming) -> VesselNames:
    """Which names are one vessel. It needs no look at the records."""
    renamings = db.execute(
        "SELECT vessel, value FROM decisions WHERE choice = ? ORDER BY id", [Choice.RENAMED]
    )
    return VesselNames(renamings.fetchall(), naming)


def _decisions(db: Connection) -> dict[int, Decision]:
    rows = db.execute("SELECT id, choice, vessel, unit, value FROM decisions ORDER BY id").fetchall()
    return {number: Decision(Choice(choice), *rest) for number, choice, *rest in rows}


def decide(db: Connection, decisions: Iterable[Decision], import_id: int | None = None) -> None:
    """Stores the user's decisions. Those made with an import go when it is undone."""
    for decision in decisions:
        number = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM decisions")
        db.execute("INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?)", [number, import_id, *astuple(decision)])


def forget(db: Connection, register: Register, choice: Choice, vessel: str, unit: str) -> None:
    """Drops the decisions of one kind that name a unit in this spelling, or in one that matches it."""
    naming = register.naming
    for number, decision in _decisions(db).items():
        names = {naming.read(name).key for name in (decision.unit, decision.value) if name}
        is_aboard = register.ships.key(decision.vessel) == register.ships.key(vessel)
        if decision.choice == choice and is_aboard and naming.read(unit).key in names:
            db.execute("DELETE FROM decisions WHERE id = ?", [number])


def forget_renamings(db: Connection, vessel: str, naming: Naming) -> bool:
    """Drops the decisions that gave a vessel of this name another. Returns whether there were any."""
    hers = [
        number
        for number, decision in _decisions(db).items()
        if decision.choice == Choice.RENAMED
        and naming.vessel_key(decision.vessel) == naming.vessel_key(vessel)
    ]
    db.execute("DELETE FROM decisions WHERE id IN (SELECT unnest(?::BIGINT[]))", [hers])
    return bool(hers)


def keep_meanings(db: Connection, meanings: Mapping[str, str]) -> set[str]:
    """Stores the event that the user gives each group of titles. Returns the vessels that have such jobs."""
    for group, event in meanings.items():
        db.execute("DELETE FROM meanings WHERE job_group = ?", [group])
        db.execute("INSERT INTO meanings VALUES (?, ?)", [group, event])
    with_such_jobs = "SELECT DISTINCT ship FROM records WHERE job_group IN (SELECT unnest(?::VARCHAR[]))"
    return set(values_of(db, with_such_jobs, [list(meanings)]))


def refresh(db: Connection, naming: Naming, changed: Collection[str] = ()) -> Register:
    """Brings the spellings and the records up to date. `changed` has the keys of vessels with new entries."""
    from dss.store.deriving import derive_records  # Arrow is slow to import

    register = read_register(db, naming)
    before = {Placement(*row) for row in db.execute("FROM spellings").fetchall()}
    after = set(register.placements())
    db.execute("DELETE FROM spellings")
    insert_values(db, "spellings", [vars(placement) for placement in after])
    respelt = {placement.ship for placement in before ^ after}
    derive_records(db, {*map(register.ships.key, changed), *respelt, *settle_list_dates(db)})
    return register


def keep_attached_parts_apart(db: Connection, naming: Naming) -> None:
    """Before format 5 an engine's turbocharger was a unit. A model or a fit may name it, so it stays one."""
    stored = set(db.execute("SELECT typed_vessel, typed_unit, unit FROM spellings").fetchall())
    apart = [
        Decision(Choice.DIFFERENT, each.vessel, each.typed_unit, each.unit)
        for each in read_register(db, naming).placements()
        if naming.lists.has(each.part, "attached")
        and (each.typed_vessel, each.typed_unit, each.unit) not in stored
    ]
    decide(db, apart)


def types_without_records(db: Connection) -> list[str]:
    """The types of the units that only a job list or a defect list names."""
    found = db.execute(
        """SELECT DISTINCT coalesce(nullif(chosen_type, ''), usual_type) AS type
        FROM spellings ANTI JOIN (SELECT DISTINCT vessel, unit FROM records) USING (vessel, unit)
        ORDER BY type"""
    )
    return [row[0] for row in found.fetchall() if row[0]]


def vessel_doubts(db: Connection, register: Register) -> list[VesselDoubt]:
    """Pairs of vessels to ask about. The name that came first comes first in each.

    Their files tell of the very same work, as a ship's do before and after she is renamed.
    """
    if len(register.vessels) < 2:
        return []
    order = {vessel: place for place, vessel in enumerate(register.vessels)}
    doubts = []
    for one, other, shared in db.execute(_SHARED).fetchall():
        if not register.are_other_ships(one, other):
            earlier, later = sorted((one, other), key=lambda vessel: order.get(vessel, len(order)))
            doubts.append(VesselDoubt(earlier, later, f"their files have {shared:,} of the very same jobs"))
    return doubts
