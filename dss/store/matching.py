"""Tells the rows of an import that are new from those already stored."""

from dss.store.database import Connection, one_value

# A record's identity is fixed when it is first seen, so correcting it never lets it in again.
_STAGE = """
CREATE TEMP TABLE staged AS
SELECT row, work_order AS first_work_order, md5_number(concat_ws(chr(31),
    lower(vessel), lower(unit), lower(part), event,
    coalesce(epoch(date)::BIGINT::VARCHAR, ''), coalesce(round(hours * 1000)::BIGINT::VARCHAR, '')
)) AS identity, hours IS NULL AS lacks_hours,
CASE WHEN date IS NOT NULL THEN
    md5_number(concat_ws(chr(31), lower(vessel), lower(unit), lower(part), event, date::DATE))
END AS outline
FROM incoming WHERE reason IS NULL;

-- Rows alike in everything, work order included, are one job listed twice.
CREATE TEMP TABLE repeats AS
SELECT row, first_row FROM (
    SELECT row, min(row) OVER (PARTITION BY identity, work_order, note, cost, repair_hours) AS first_row
    FROM staged JOIN incoming USING (row) WHERE work_order <> ''
) WHERE row <> first_row;
DELETE FROM staged WHERE row IN (SELECT row FROM repeats);

CREATE TEMP TABLE stored AS
SELECT id, identity, outline, first_work_order, hours IS NULL AS lacks_hours FROM records
WHERE outline IN (SELECT outline FROM staged) OR identity IN (SELECT identity FROM staged);
CREATE TEMP TABLE matches (row BIGINT, id BIGINT);
"""

# The nth new row of a kind matches the nth stored one, so two real failures at one hour both stay.
_MATCH = """
INSERT INTO matches
SELECT row, id FROM (
    SELECT *, row_number() OVER (PARTITION BY {keys} ORDER BY row) AS nth
    FROM staged WHERE row NOT IN (SELECT row FROM matches) AND ({new})
) JOIN (
    SELECT *, row_number() OVER (PARTITION BY {keys} ORDER BY id) AS nth
    FROM stored WHERE id NOT IN (SELECT id FROM matches) AND ({old})
) USING ({keys}, nth)
"""
_PASSES = (
    ("identity, first_work_order", "true", "true"),
    # One export may have work orders and another not, so a missing one matches any.
    ("identity", "true", "first_work_order = ''"),
    ("identity", "first_work_order = ''", "true"),
    # The same job on the same day, whose hours have since been filled in or mended.
    ("outline, first_work_order", "first_work_order <> ''", "true"),
    ("outline, first_work_order", "lacks_hours", "true"),
    ("outline, first_work_order", "true", "lacks_hours"),
)

_NUMBER_NEW = """
CREATE TEMP TABLE fresh AS
SELECT *, (SELECT last_record FROM meta) + row_number() OVER (ORDER BY row) AS id
FROM staged WHERE row NOT IN (SELECT row FROM matches);
INSERT INTO matches SELECT row, id FROM fresh;
INSERT INTO matches SELECT repeats.row, id FROM repeats JOIN matches ON matches.row = first_row;
UPDATE meta SET log_revision = log_revision + 1, last_record = last_record + (SELECT count(*) FROM fresh);
"""


def match_rows(db: Connection) -> None:
    """From the table `incoming`, makes `matches` (each row's record) and `fresh` (the records to add)."""
    db.execute(_STAGE)
    for keys, new, old in _PASSES:
        if one_value(db, "SELECT (SELECT count(*) FROM stored) > (SELECT count(*) FROM matches)"):
            db.execute(_MATCH.format(keys=keys, new=new, old=old))
    db.execute(_NUMBER_NEW)
