"""A short way to write many word lists."""

from collections.abc import Mapping


def lists(table: Mapping[str, str]) -> dict[str, list[str]]:
    """Splits each text at its commas."""
    return {key: [word.strip() for word in text.split(",")] for key, text in table.items()}
