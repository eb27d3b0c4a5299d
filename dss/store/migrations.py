"""The store's schema. Step n takes a database from version n - 1 to n; a released step is never edited."""

_FORMAT_1 = """
    CREATE TABLE meta (version INTEGER NOT NULL, log_revision BIGINT NOT NULL, last_record BIGINT NOT NULL);
    INSERT INTO meta VALUES (0, 0, 0);
    CREATE TABLE imports (
        id INTEGER NOT NULL, file VARCHAR NOT NULL, imported_at TIMESTAMP NOT NULL,
        headers VARCHAR[] NOT NULL, added BIGINT NOT NULL, duplicates BIGINT NOT NULL,
        rejected BIGINT NOT NULL, undone_at TIMESTAMP, digest VARCHAR NOT NULL
    );
    CREATE TABLE source_rows (
        import_id INTEGER NOT NULL, row BIGINT NOT NULL, cells VARCHAR[] NOT NULL,
        record_id BIGINT, reason VARCHAR
    );
    CREATE TABLE records (
        id BIGINT NOT NULL, import_id INTEGER NOT NULL, row BIGINT NOT NULL,
        identity UHUGEINT NOT NULL, outline UHUGEINT, first_work_order VARCHAR NOT NULL,
        vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL, type VARCHAR NOT NULL, event VARCHAR NOT NULL,
        date TIMESTAMP, hours DOUBLE, part VARCHAR NOT NULL, code VARCHAR NOT NULL,
        work_order VARCHAR NOT NULL, repair_hours DOUBLE, cost DOUBLE, note VARCHAR NOT NULL,
        hours_per_day DOUBLE, left_out BOOLEAN NOT NULL
    );
    CREATE TABLE trail (
        record_id BIGINT NOT NULL, changed_at TIMESTAMP NOT NULL, field VARCHAR NOT NULL,
        old VARCHAR, new VARCHAR, reason VARCHAR NOT NULL, import_id INTEGER
    );
    CREATE TABLE fits (
        version INTEGER NOT NULL, accepted_at TIMESTAMP NOT NULL, rolled_back_at TIMESTAMP,
        fit VARCHAR NOT NULL, data VARCHAR NOT NULL
    );
    CREATE TABLE documents (kind VARCHAR NOT NULL, key VARCHAR NOT NULL, body VARCHAR NOT NULL);
    """

_FORMAT_2_TABLES = """
    CREATE TABLE sheets (
        id INTEGER NOT NULL, import_id INTEGER NOT NULL, file VARCHAR NOT NULL, name VARCHAR NOT NULL,
        kind VARCHAR NOT NULL, headers VARCHAR[] NOT NULL, digest VARCHAR NOT NULL,
        file_digest VARCHAR NOT NULL, as_of TIMESTAMP, layout VARCHAR, stated VARCHAR,
        from_format_1 BOOLEAN NOT NULL
    );
    CREATE TABLE entries (
        id BIGINT NOT NULL, sheet INTEGER NOT NULL, row BIGINT NOT NULL, copy INTEGER NOT NULL DEFAULT 0,
        vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL, type VARCHAR NOT NULL DEFAULT '',
        event VARCHAR NOT NULL, date TIMESTAMP, hours DOUBLE, part VARCHAR NOT NULL DEFAULT '',
        code VARCHAR NOT NULL DEFAULT '', work_order VARCHAR NOT NULL DEFAULT '', repair_hours DOUBLE,
        cost DOUBLE, note VARCHAR NOT NULL DEFAULT '', title VARCHAR NOT NULL DEFAULT '', due TIMESTAMP,
        man_hours DOUBLE, downtime_hours DOUBLE, hours_per_day DOUBLE, job_group VARCHAR NOT NULL DEFAULT ''
    );
    CREATE TABLE entry_records (entry BIGINT NOT NULL, record BIGINT NOT NULL);
    CREATE TABLE jobs (
        sheet INTEGER NOT NULL, line BIGINT NOT NULL, vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL,
        part VARCHAR NOT NULL, code VARCHAR NOT NULL, title VARCHAR NOT NULL, work_order VARCHAR NOT NULL,
        event VARCHAR NOT NULL, interval VARCHAR NOT NULL, interval_hours DOUBLE, interval_days DOUBLE,
        last_done DATE, last_done_hours DOUBLE, listed_due DATE, listed_overdue BOOLEAN,
        listed_remaining DOUBLE, man_hours DOUBLE, unit_code VARCHAR NOT NULL, unit_type VARCHAR NOT NULL,
        counter DOUBLE, as_of DATE, whole_list BOOLEAN NOT NULL
    );
    CREATE TABLE defects (
        sheet INTEGER NOT NULL, line BIGINT NOT NULL, vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL,
        number VARCHAR NOT NULL, description VARCHAR NOT NULL, raised DATE, target DATE, closed DATE,
        is_open BOOLEAN NOT NULL, out_of_service BOOLEAN NOT NULL, is_urgent BOOLEAN NOT NULL,
        is_dropped BOOLEAN NOT NULL
    );
    CREATE TABLE cancellations (sheet INTEGER NOT NULL, vessel VARCHAR NOT NULL, work_order VARCHAR NOT NULL);
    CREATE TABLE schedules (sheet INTEGER NOT NULL, vessel VARCHAR NOT NULL, route VARCHAR NOT NULL);
    CREATE TABLE titles (
        sheet INTEGER NOT NULL, line BIGINT NOT NULL, key VARCHAR NOT NULL, job_class VARCHAR NOT NULL,
        title VARCHAR NOT NULL, unit VARCHAR NOT NULL, event VARCHAR NOT NULL, jobs BIGINT NOT NULL,
        doubtful BOOLEAN NOT NULL
    );
    CREATE TABLE meanings (job_group VARCHAR NOT NULL, event VARCHAR NOT NULL);
    CREATE TABLE decisions (
        id BIGINT NOT NULL, import_id INTEGER, choice VARCHAR NOT NULL, vessel VARCHAR NOT NULL,
        unit VARCHAR NOT NULL, value VARCHAR NOT NULL
    );
    CREATE TABLE spellings (
        typed_vessel VARCHAR NOT NULL, typed_unit VARCHAR NOT NULL, ship VARCHAR NOT NULL,
        vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL, chosen_type VARCHAR NOT NULL,
        usual_type VARCHAR NOT NULL
    );
    """

# Format 1 kept only the merged records. What each import had said is worked back from the trail.
_FORMAT_2_ENTRIES = """
    CREATE TEMP TABLE originals AS
    SELECT records.* REPLACE ({}) FROM records LEFT JOIN (
        SELECT record_id, map(list(field), list(old)) AS first FROM (
            SELECT record_id, field, arg_min_null(old, rowid) AS old FROM trail GROUP BY ALL
        ) GROUP BY record_id
    ) ON record_id = id;

    CREATE TEMP TABLE carried AS
    SELECT row_number() OVER (ORDER BY import_id, row) AS entry, * FROM (
        SELECT import_id, record_id, min(row) AS row FROM source_rows
        WHERE record_id IN (SELECT id FROM records)
            AND import_id IN (SELECT id FROM imports WHERE undone_at IS NULL)
        GROUP BY ALL
    );

    CREATE TEMP TABLE amended AS
    SELECT entry,
        arg_max(new::DOUBLE, trail.rowid) FILTER (field = 'hours') AS new_hours,
        arg_max(new::DOUBLE, trail.rowid) FILTER (field = 'hours_per_day') AS new_use
    FROM carried JOIN (SELECT rowid, * FROM trail WHERE field IN ('hours', 'hours_per_day')) AS trail
        ON trail.record_id = carried.record_id AND trail.import_id <= carried.import_id
    WHERE trail.import_id IN (SELECT id FROM imports WHERE undone_at IS NULL)
    GROUP BY entry;

    INSERT INTO entries BY NAME
    SELECT entry AS id, carried.import_id AS sheet, carried.row, vessel, unit, type, event, date,
        coalesce(new_hours, hours) AS hours, part, code, work_order, repair_hours, cost, note,
        coalesce(new_use, hours_per_day) AS hours_per_day
    FROM carried JOIN originals ON originals.id = record_id LEFT JOIN amended USING (entry);
    INSERT INTO entry_records SELECT entry, record_id FROM carried;

    INSERT INTO decisions
    SELECT row_number() OVER (ORDER BY import_id), import_id, 'type', vessel, unit, new FROM (
        SELECT DISTINCT trail.import_id, vessel, unit, new FROM trail JOIN originals ON id = record_id
        WHERE field = 'type' AND trail.import_id IN (SELECT id FROM imports WHERE undone_at IS NULL)
    );
    INSERT INTO spellings SELECT DISTINCT vessel, unit, lower(vessel), vessel, unit, '', '' FROM entries;
    """.format(
    ", ".join(
        f"CASE WHEN map_contains(first, '{field}') THEN first['{field}']::{kind} ELSE {field} END AS {field}"
        for kind, fields in (
            ("VARCHAR", "vessel unit type event part code work_order note"),
            ("DOUBLE", "hours repair_hours cost hours_per_day"),
            ("TIMESTAMP", "date"),
        )
        for field in fields.split()
    )
)

# In format 1 a later import always won. So none counts as older than the one before it, and one that
# lowered a record's hours counts as a moment newer.
_FORMAT_2_SHEETS = """
    INSERT INTO sheets
    SELECT id, id, file, '', 'job history', headers, digest, digest,
        coalesce(max(latest) OVER so_far, 'epoch') + to_microseconds((count_if(lowered) OVER so_far)::BIGINT),
        key, body, true
    FROM (
        SELECT *,
            (SELECT max(date) FROM entries WHERE sheet = imports.id AND date <= imported_at) AS latest,
            id IN (
                SELECT import_id FROM trail
                WHERE field = 'hours' AND import_id IS NOT NULL
                    AND try_cast(new AS DOUBLE) < try_cast(old AS DOUBLE)
            ) AS lowered
        FROM imports
    ) LEFT JOIN (SELECT * FROM documents WHERE kind = 'mapping') ON (body ->> 'import') = id::VARCHAR
    WINDOW so_far AS (ORDER BY id);
    DELETE FROM documents WHERE kind = 'mapping';

    CREATE TABLE new_records AS
    SELECT records.id, import_id, import_id AS sheet, row, lower(originals.vessel) AS ship, records.vessel,
        unit, type, event, date, hours, part, code, work_order, repair_hours, cost, note, '' AS title,
        NULL::TIMESTAMP AS due, NULL::DOUBLE AS man_hours, NULL::DOUBLE AS downtime_hours, hours_per_day,
        '' AS job_group, left_out
    FROM records JOIN (SELECT id, vessel FROM originals) AS originals USING (id) ORDER BY id;
    DROP TABLE records;
    ALTER TABLE new_records RENAME TO records;

    CREATE TABLE new_source_rows AS SELECT import_id AS sheet, row, cells, reason FROM source_rows;
    DROP TABLE source_rows;
    ALTER TABLE new_source_rows RENAME TO source_rows;
    ALTER TABLE imports DROP COLUMN headers;
    ALTER TABLE imports DROP COLUMN digest;
    """

# The stored job lists are then read again from their source rows, which fills these columns and dates them.
_FORMAT_3 = "".join(
    f"ALTER TABLE {table} ADD COLUMN {column};"
    for table, columns in {
        "sheets": ("stated_on DATE", "named_on DATE", "dated_on DATE"),
        "spellings": ("part VARCHAR DEFAULT ''",),
        "jobs": (
            *("row BIGINT DEFAULT 0", "interval_months INTEGER", "takes_later BOOLEAN DEFAULT false"),
            *("tolerance_hours DOUBLE DEFAULT 0", "tolerance_days DOUBLE DEFAULT 0"),
            *("interval_is_understood BOOLEAN DEFAULT true", "commissioned DATE", "postponed_to DATE"),
            *("state VARCHAR DEFAULT 'planned'", "remark VARCHAR DEFAULT ''", "unread VARCHAR DEFAULT ''"),
            *("status VARCHAR DEFAULT ''", "is_on_survey_list BOOLEAN DEFAULT false"),
        ),
    }.items()
    for column in columns
)

# The currency of a stored cost is read from its row: in its own cell, a column of currencies, or its header.
_FORMAT_4 = r"""
    ALTER TABLE entries ADD COLUMN currency VARCHAR DEFAULT '';
    ALTER TABLE records ADD COLUMN currency VARCHAR DEFAULT '';
    CREATE TEMP TABLE marks AS
    SELECT sheet, row, regexp_extract(upper(array_to_string(
        list_filter(cells, lambda cell, place: regexp_matches(headers[place], '(?i)cost|currency'))
            || list_filter(headers, lambda header: header ILIKE '%cost%'), ' '
    )), '(?:^|[^A-Z])([$€£¥]|(?:USD|EUR|GBP|NOK|SEK|DKK|JPY|CNY|KRW|SGD|INR|KR)(?:[^A-Z]|$))', 1) AS mark
    FROM source_rows JOIN sheets ON id = sheet SEMI JOIN (FROM entries WHERE cost <> 0) USING (sheet, row);
    UPDATE marks SET mark = regexp_extract(mark, '^[A-Z]+|^.');
    UPDATE entries SET currency = mark FROM marks
    WHERE (entries.sheet, entries.row) = (marks.sheet, marks.row);
    UPDATE records SET currency = latest FROM (
        SELECT record, arg_max(currency, id) AS latest FROM entries JOIN entry_records ON entry = id
        WHERE currency <> '' GROUP BY record
    ) WHERE record = id;
    DELETE FROM documents WHERE kind = 'fleet';
    """

_FORMAT_5 = """
    ALTER TABLE entries ADD COLUMN severity VARCHAR DEFAULT '';
    ALTER TABLE records ADD COLUMN severity VARCHAR DEFAULT '';
    CREATE TABLE action_log (
        number BIGINT NOT NULL, decided_at TIMESTAMP NOT NULL, decided_by VARCHAR NOT NULL,
        vessel VARCHAR NOT NULL, action VARCHAR NOT NULL, decision VARCHAR NOT NULL, since DATE NOT NULL,
        until DATE, until_hours DOUBLE, note VARCHAR NOT NULL, consent VARCHAR NOT NULL,
        evidence VARCHAR NOT NULL
    );
    """

_OF_THE_EDITION = "sheet, line, row, as_of, counter, listed_due, listed_remaining"
"""A job's cells that move on with every list, whether or not anything was done."""

# An import and the step to format 6 both end with this. A format that changes it must leave a copy here.
# `listings` sums up each sheet's units, so that no later question has to read every edition's jobs.
FILE_INCOMING_JOBS = f"""
    CREATE OR REPLACE TEMP TABLE digested AS
    SELECT *, md5_number_lower(struct_pack(*COLUMNS(* EXCLUDE ({_OF_THE_EDITION})))::VARCHAR) AS digest
    FROM incoming_jobs;

    INSERT INTO job_versions BY NAME
    SELECT * EXCLUDE ({_OF_THE_EDITION}),
        (SELECT coalesce(max(version), 0) FROM job_versions)
            + row_number() OVER (ORDER BY sheet, line) AS version
    FROM digested SEMI JOIN (
        SELECT min(rowid) AS first FROM digested ANTI JOIN job_versions USING (digest) GROUP BY digest
    ) ON digested.rowid = first ORDER BY version;

    INSERT INTO listed_jobs BY NAME
    SELECT {_OF_THE_EDITION}, version FROM digested
    JOIN (SELECT digest, version FROM job_versions) USING (digest) ORDER BY sheet, line;

    INSERT INTO listings BY NAME
    SELECT sheet, vessel, unit, as_of, min(line) AS line, count(*) AS jobs,
        count_if(whole_list) AS by_machine, max(unit_code) AS unit_code,
        arg_max(nullif(unit_type, ''), line) AS unit_type,
        bool_and(is_on_survey_list) AS is_on_survey_list, mode(counter) AS counter,
        max(counter) AS highest_counter, max(last_done) AS last_done,
        md5_number_lower(string_agg(
            concat_ws(chr(31), vessel, unit, work_order, code, CASE WHEN code = '' THEN [part, title] END),
            chr(30) ORDER BY line
        )) AS roster
    FROM incoming_jobs GROUP BY sheet, vessel, unit, as_of ORDER BY sheet, line;

    DROP TABLE digested;
    DROP TABLE incoming_jobs;
    """

# A job's row is stored again only when it changes. A job list's source rows leave out the cells that are as
# in its `base`, an earlier edition's sheet.
_FORMAT_6 = f"""
    ALTER TABLE sheets ADD COLUMN base INTEGER;
    CREATE TEMP TABLE incoming_jobs AS FROM jobs;
    CREATE TABLE job_versions AS
    SELECT 0::BIGINT AS version, 0::UBIGINT AS digest, * EXCLUDE ({_OF_THE_EDITION}) FROM jobs LIMIT 0;
    CREATE TABLE listed_jobs AS SELECT {_OF_THE_EDITION}, 0::BIGINT AS version FROM jobs LIMIT 0;
    CREATE TABLE listings (
        sheet INTEGER NOT NULL, vessel VARCHAR NOT NULL, unit VARCHAR NOT NULL, as_of DATE,
        line BIGINT NOT NULL, jobs BIGINT NOT NULL, by_machine BIGINT NOT NULL, unit_code VARCHAR NOT NULL,
        unit_type VARCHAR, is_on_survey_list BOOLEAN NOT NULL, counter DOUBLE, highest_counter DOUBLE,
        last_done DATE, roster UBIGINT NOT NULL
    );
    DROP TABLE jobs;
    CREATE VIEW jobs AS SELECT * EXCLUDE (version, digest) FROM listed_jobs JOIN job_versions USING (version);
    {FILE_INCOMING_JOBS}
    """

_FORMAT_2 = _FORMAT_2_TABLES + _FORMAT_2_ENTRIES + _FORMAT_2_SHEETS
MIGRATIONS = [_FORMAT_1, _FORMAT_2, _FORMAT_3, _FORMAT_4, _FORMAT_5, _FORMAT_6]
