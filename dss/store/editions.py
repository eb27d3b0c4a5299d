"""Which of two files is the newer export. The order of importing does not tell."""

EDITIONS = """(
    SELECT id AS sheet, import_id, kind, from_format_1, coalesce(as_of, 'epoch') AS exported,
        dense_rank() OVER (ORDER BY as_of NULLS FIRST, named_on NULLS FIRST, first_read) AS edition
    FROM (
        SELECT sheets.*, min(sheets.id) OVER (PARTITION BY file_digest) AS first_read
        FROM sheets JOIN imports ON imports.id = import_id WHERE undone_at IS NULL
    )
)"""
"""Each live sheet with its file's rank: by its date, its name's date, and when it was first imported."""
