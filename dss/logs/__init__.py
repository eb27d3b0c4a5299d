"""Reading users' logs, and the DuckDB store that keeps them."""
