"""Works the records out afresh from the live imports' entries and the user's decisions.

Nothing else writes a record's imported values. So the records never depend on what was imported and undone.

An *entry* is one row of one sheet. A *job* is one piece of work, which several sheets may tell of.
It is known by its first entry's id, and becomes one *record*. Each step leaves a temporary table:

- `found`: the job of each entry, by equal entries first and then by `matching.py`.
- `numbered`: the record id of each job.
- `merged`: the values of each job whose entries differ.
"""

from collections.abc import Collection
from itertools import groupby

import pyarrow as pa

from dss.descriptions import FIELDS, SEVERITIES
from dss.ship.sheets import DATE_FIELDS, NUMBER_FIELDS
from dss.store.database import Connection, one_value
from dss.store.editions import EDITIONS
from dss.store.matching import Version, same_jobs

_PART = "coalesce(nullif(entries.part, ''), spellings.part)"

# `outline` is shared by entries that could be one job, and `look` by those that plainly are.
# A failure or an overhaul whose date a later export mends by a few days keeps its first outline.
# The nth entry with a look in one sheet is the nth in another, so two real failures at one hour both stay.
# Within a sheet, entries alike in everything and in a work order too are one job listed twice.
_FIND_JOBS = f"""
CREATE OR REPLACE TEMP TABLE found AS
WITH placed AS NOT MATERIALIZED (  -- on which part of which unit
    SELECT entries.*, hash(concat_ws(chr(31), ship, spellings.unit, lower({_PART}))) AS place
    FROM entries JOIN spellings ON typed_vessel = entries.vessel AND typed_unit = entries.unit
    WHERE ship IN (FROM ships)
), redated AS (  -- the work orders whose date was mended
    SELECT place, work_order, event, min(date) AS first_date FROM placed
    WHERE work_order <> '' AND event IN ('failure', 'overhaul') GROUP BY ALL
    HAVING date_diff('day', min(date), max(date)) BETWEEN 1 AND 14 AND count(*) = count(DISTINCT sheet)
), outlined AS (  -- and on which day
    SELECT placed.*, hash(concat_ws(chr(31), place,
        coalesce(coalesce(first_date, date)::DATE::VARCHAR, round(hours, 3)::VARCHAR))) AS outline
    FROM placed LEFT JOIN redated USING (place, work_order, event)
), looked AS MATERIALIZED (  -- and what was done
    SELECT id, sheet, outline, event = 'reading' AS is_reading,
        hash(concat_ws(chr(31), outline, event, [date], [round(hours, 3)], work_order, lower(title))) AS look,
        hash(concat_ws(chr(31), note, code, type, job_group, currency, severity, [due], [repair_hours, cost,
            man_hours, downtime_hours, hours_per_day])) AS details,
        CASE WHEN work_order = '' THEN id ELSE copy END AS line, work_order <> '' AS is_numbered
    FROM outlined
), repeated AS (  -- only these need the costly steps below
    SELECT look FROM looked GROUP BY look HAVING count(*) > 1
), counted AS (  -- its place among those of its look, in its own sheet
    SELECT id, look, dense_rank() OVER (
        PARTITION BY look, sheet ORDER BY line, CASE WHEN is_numbered THEN details END
    ) AS nth FROM looked SEMI JOIN repeated USING (look)
), firsts AS (  -- the earliest entry that is the same job
    SELECT id, min(id) OVER (PARTITION BY look, nth) AS first FROM counted
)
SELECT id AS entry, sheet, outline, is_reading, xor(look, details) AS content, coalesce(first, id) AS job
FROM looked LEFT JOIN firsts USING (id);
"""

# Jobs of one outline that all come first in the same sheet are known to differ. The rest need a closer look.
_CONTESTED = """
WITH mixed AS (
    SELECT outline FROM found GROUP BY outline HAVING min(sheet) <> max(sheet)
), jobs AS (
    SELECT found.*, from_format_1 FROM found JOIN sheets ON sheets.id = sheet
    WHERE entry = job AND outline IN (FROM mixed)
), contested AS (
    SELECT outline FROM jobs GROUP BY outline
    HAVING min(sheet) <> max(sheet) AND (
        bool_or(from_format_1) OR count(DISTINCT sheet) FILTER (is_reading) > 1
        OR count(DISTINCT sheet) FILTER (NOT is_reading) > 1
    )
), sheets_of AS (
    SELECT job, list(sheet) AS its_sheets FROM found WHERE outline IN (FROM contested) GROUP BY job
)
SELECT outline, job, its_sheets, event, date, round(hours, 3), work_order, lower(title), lower(note),
    from_format_1
FROM sheets_of JOIN jobs USING (job) JOIN entries ON entries.id = job ORDER BY outline
"""

# A job keeps the record id that its entries had, so corrections stay with it. Of two, a corrected one.
_NUMBER_JOBS = """
CREATE OR REPLACE TEMP TABLE numbered AS
WITH had AS (
    SELECT job, coalesce(min(corrected), min(record)) AS old, min(content) <> max(content) AS varies
    FROM found LEFT JOIN entry_records USING (entry)
    LEFT JOIN (SELECT DISTINCT record_id AS corrected FROM trail WHERE import_id IS NULL)
        ON corrected = record
    GROUP BY job
), heirs AS (
    SELECT old AS record, min(job) AS job FROM had WHERE old IS NOT NULL GROUP BY old
), kept AS (
    SELECT job, varies, record FROM had LEFT JOIN heirs USING (job)
)
SELECT job, varies, record, false AS is_new FROM kept WHERE record IS NOT NULL
UNION ALL
SELECT job, varies, (SELECT last_record FROM meta) + row_number() OVER (ORDER BY job), true
FROM kept WHERE record IS NULL;

UPDATE meta SET last_record = last_record + (SELECT count(*) FROM numbered WHERE is_new);
DELETE FROM entry_records WHERE entry IN (SELECT entry FROM found JOIN numbered USING (job) WHERE is_new);
INSERT INTO entry_records
SELECT entry, record FROM found JOIN numbered USING (job) ANTI JOIN entry_records USING (entry);
"""

_NEWEST = "(NOT from_format_1, edition, id)"
_NEWEST_TEXT = ("event", "job_group", "code", "work_order", "note", "title", "currency", "severity")
_NEWEST_VALUE = ("date", "due", "repair_hours", "cost", "man_hours", "downtime_hours")
_MERGED = (*_NEWEST_TEXT, *_NEWEST_VALUE, "hours", "hours_per_day")

# Where sheets differ about a job, the newest export has the last word. Between two exports that cannot be
# told apart in age, the greater hours are the later.
_MERGE = f"""
CREATE OR REPLACE TEMP TABLE merged AS
SELECT job,
    {", ".join(f"arg_max(nullif({name}, ''), {_NEWEST}) AS {name}" for name in _NEWEST_TEXT)},
    {", ".join(f"arg_max({name}, (edition, id)) AS {name}" for name in _NEWEST_VALUE)},
    arg_max(hours, (exported, hours)) AS hours, arg_max(hours_per_day, id) AS hours_per_day,
    arg_min(nullif(type, ''), id) AS type
FROM numbered JOIN found USING (job) JOIN entries ON id = entry JOIN {EDITIONS} AS editions
    ON editions.sheet = entries.sheet
WHERE varies GROUP BY job;

DELETE FROM records WHERE ship IN (FROM ships) OR id IN (SELECT record FROM numbered);
INSERT INTO records BY NAME
SELECT record AS id, import_id, sheet, row, ship, spellings.vessel, spellings.unit, {_PART} AS part,
    coalesce(nullif(chosen_type, ''), merged.type, nullif(entries.type, ''), usual_type) AS type,
    {", ".join(f"coalesce(merged.{name}, entries.{name}) AS {name}" for name in _MERGED)},
    false AS left_out
FROM numbered JOIN entries ON entries.id = job LEFT JOIN merged USING (job)
JOIN (SELECT id AS sheet, import_id FROM sheets) USING (sheet)
JOIN spellings ON typed_vessel = entries.vessel AND typed_unit = entries.unit;

UPDATE records SET
    event = CASE WHEN meanings.event IN {SEVERITIES} THEN 'failure' ELSE meanings.event END,
    severity = CASE WHEN meanings.event IN {SEVERITIES} THEN meanings.event ELSE severity END
FROM meanings WHERE meanings.job_group = records.job_group AND ship IN (FROM ships);
"""

_CORRECTIONS = "(SELECT *, rowid AS place FROM trail WHERE import_id IS NULL)"
_RESPELL = """
UPDATE records SET vessel = spellings.vessel, unit = spellings.unit FROM spellings
WHERE typed_vessel = records.vessel AND typed_unit = records.unit
    AND id IN (SELECT record_id FROM trail WHERE field IN ('vessel', 'unit'))
"""


def derive_records(db: Connection, ships: Collection[str]) -> None:
    """For these vessels' keys. It leaves the tables `found` and `numbered` for the caller to look at."""
    db.execute("CREATE OR REPLACE TEMP TABLE ships AS SELECT unnest(?::VARCHAR[]) AS ship", [list(ships)])
    db.execute(_FIND_JOBS)
    _join_versions(db)
    db.execute(_NUMBER_JOBS)
    db.execute(_MERGE)
    _apply_corrections(db)
    db.execute("UPDATE meta SET log_revision = log_revision + 1")


def _join_versions(db: Connection) -> None:
    joined: dict[int, int] = {}
    for _, rows in groupby(db.execute(_CONTESTED).fetchall(), key=lambda row: row[0]):
        joined |= same_jobs(Version(job, frozenset(sheets), *rest) for _, job, sheets, *rest in rows)
    if joined:
        db.register("joined", pa.table({"later": list(joined), "earlier": list(joined.values())}))
        db.execute("UPDATE found SET job = earlier FROM joined WHERE job = later")


def _sql_type(field: str) -> str:
    if field in NUMBER_FIELDS:
        return "DOUBLE"
    if field in DATE_FIELDS:
        return "TIMESTAMP"
    return "BOOLEAN" if field == "left_out" else "VARCHAR"


def _apply_corrections(db: Connection) -> None:
    corrected = one_value(db, f"SELECT list(DISTINCT field) FROM {_CORRECTIONS}") or []
    for field in [each for each in (*FIELDS, "left_out") if each in corrected]:
        db.execute(
            f"""UPDATE records SET {field} = latest::{_sql_type(field)} FROM (
                SELECT record_id, arg_max_null(new, place) AS latest FROM {_CORRECTIONS}
                WHERE field = ? GROUP BY record_id
            ) WHERE record_id = id AND ship IN (FROM ships)""",
            [field],
        )
    if corrected:
        db.execute(_RESPELL)
