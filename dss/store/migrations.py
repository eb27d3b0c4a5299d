"""The store's schema. Step n takes a database from version n - 1 to n; a released step is never edited."""

MIGRATIONS = [
    """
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
    """,
]
