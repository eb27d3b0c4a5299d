"""Keeps what was read, in DuckDB."""
