"""Keeps the equipment register: the spellings in the files, and what the user has decided about them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import astuple

from dss.ship.names import Naming
from dss.ship.register import Choice, Decision, Mention, Placement, Register
from dss.store.database import Connection, insert_values, one_value

# A history or a job list spells a name best, a counter sheet abbreviates it, and a defect list may be loose.
_MENTIONS = """
WITH named AS (
    SELECT sheet, vessel, unit, min(id) AS line, max(code) AS code,
        arg_max(nullif(type, ''), id) AS type FROM entries GROUP BY ALL
    UNION ALL
    SELECT sheet, vessel, unit, min(line), max(unit_code), arg_max(nullif(unit_type, ''), line)
    FROM jobs GROUP BY ALL
    UNION ALL
    SELECT sheet, vessel, unit, min(line), '', NULL FROM defects GROUP BY ALL
)
SELECT vessel, unit, coalesce(arg_max(nullif(code, ''), sheet), ''),
    coalesce(arg_max(type, (sheet, line)), ''),
    coalesce(max(sheet) FILTER (type IS NOT NULL), 0),
    coalesce(list(DISTINCT file_digest || kind) FILTER (kind <> 'defect list'), [])
FROM named JOIN sheets ON sheets.id = sheet GROUP BY vessel, unit
ORDER BY min((CASE kind WHEN 'counter readings' THEN 1 WHEN 'defect list' THEN 2 ELSE 0 END, sheet, line)),
    vessel, unit
"""


def read_register(db: Connection, naming: Naming) -> Register:
    """Which names are one unit, from the stored names and the user's decisions."""
    mentions = [
        Mention(vessel, unit, code, kind, order, frozenset(sources))
        for vessel, unit, code, kind, order, sources in db.execute(_MENTIONS).fetchall()
    ]
    return Register(mentions, _decisions(db).values(), naming)


def _decisions(db: Connection) -> dict[int, Decision]:
    rows = db.execute("SELECT id, choice, vessel, unit, value FROM decisions ORDER BY id").fetchall()
    return {number: Decision(Choice(choice), *rest) for number, choice, *rest in rows}


def decide(db: Connection, decisions: Iterable[Decision], import_id: int | None = None) -> None:
    """Decisions made with an import go when it is undone."""
    for decision in decisions:
        number = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM decisions")
        db.execute("INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?)", [number, import_id, *astuple(decision)])


def forget(db: Connection, register: Register, choice: Choice, vessel: str, unit: str) -> None:
    """Drops the decisions of one kind that name a unit in this spelling, or in one that matches it."""
    naming = register.naming
    for number, decision in _decisions(db).items():
        names = {naming.read(name).key for name in (decision.unit, decision.value) if name}
        is_aboard = naming.vessel_key(decision.vessel) == naming.vessel_key(vessel)
        if decision.choice == choice and is_aboard and naming.read(unit).key in names:
            db.execute("DELETE FROM decisions WHERE id = ?", [number])


def keep_meanings(db: Connection, meanings: Mapping[str, str]) -> set[str]:
    """A group of titles -> the event that the user says it is. Returns the vessels that have such jobs."""
    for group, event in meanings.items():
        db.execute("DELETE FROM meanings WHERE job_group = ?", [group])
        db.execute("INSERT INTO meanings VALUES (?, ?)", [group, event])
    ships = db.execute(
        "SELECT DISTINCT ship FROM records WHERE job_group IN (SELECT unnest(?::VARCHAR[]))", [list(meanings)]
    )
    return {ship for (ship,) in ships.fetchall()}


def refresh(db: Connection, naming: Naming, changed: Collection[str] = ()) -> Register:
    """Brings the spellings and the records up to date. `changed` has the keys of vessels with new entries."""
    from dss.store.deriving import derive_records  # Arrow is slow to import

    register = read_register(db, naming)
    before = {Placement(*row) for row in db.execute("FROM spellings").fetchall()}
    after = set(register.placements())
    db.execute("DELETE FROM spellings")
    insert_values(db, "spellings", [vars(placement) for placement in after])
    derive_records(db, {*changed, *(placement.ship for placement in before ^ after)})
    return register


def types_without_records(db: Connection) -> list[str]:
    """Those of the units that only a job list or a defect list names."""
    found = db.execute(
        """SELECT DISTINCT coalesce(nullif(chosen_type, ''), usual_type) AS type
        FROM spellings ANTI JOIN (SELECT DISTINCT vessel, unit FROM records) USING (vessel, unit)
        ORDER BY type"""
    )
    return [row[0] for row in found.fetchall() if row[0]]
