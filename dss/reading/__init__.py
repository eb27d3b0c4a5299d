"""Reads users' files: bytes, then tables, then meaning. It knows no database."""
