"""The language packs: the headers and words of planned-maintenance exports, in one TOML file each."""

import tomllib
from importlib.resources import files

from dss import LogFormat, hookimpl

PACKS = ("english", "english-marine", "english-grammar", "german", "norwegian", "chinese", "month-spellings")
"""A new format's name starts with `built-in-`, since a user's plugin may already have the plain one."""


def _formats_in(pack: str) -> list[LogFormat]:
    text = files("dss_log_formats").joinpath(f"{pack}.toml").read_text(encoding="utf-8")
    return [LogFormat(name=name, **tables) for name, tables in tomllib.loads(text)["log_formats"].items()]


@hookimpl
def dss_log_formats() -> list[LogFormat]:
    return [each for pack in PACKS for each in _formats_in(pack)]
