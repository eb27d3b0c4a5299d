"""Finds the words of a drop that no language pack knows, and saves what the user says of them as a pack."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any

import tomlkit

from dss.descriptions import ComponentType, LogFormat
from dss.errors import InputError
from dss.files import MAX_TOML_BYTES, decode_toml, file_stem, parse_toml, read_bytes, slug
from dss.model.editing import rewritten
from dss.reading.options import IGNORE
from dss.reading.vocabulary import Vocabulary, header_words
from dss.registry import toml_plugin
from dss.ship.names import Naming
from dss.ship.sheets import Sheet
from dss.workspace.folder import Folder
from dss.workspace.plugin_kit import replace_toml_plugin

_WORDY_FIELDS = ("interval", "status", "title", "note")
_ROWS_LOOKED_AT = 5000
_WORD = re.compile(r"[^\W\d_]{2,}")


@dataclass(frozen=True)
class Lesson:
    """What the user has said of a language. Each table goes from the files' words to their meaning."""

    headers: Mapping[str, str]
    """A header -> its field."""
    classes: Mapping[str, str]
    """A job class -> its event."""
    words: Mapping[str, str]
    """A job word or a machine's name -> the same in English."""


def _cells(sheets: Sequence[Sheet], field: str) -> Iterator[str]:
    for sheet in sheets:
        yield from sheet.source.columns.get(sheet.headers.get(field, ""), ())[:_ROWS_LOOKED_AT]


def unknown_job_words(sheets: Sequence[Sheet], vocabulary: Vocabulary) -> list[str]:
    """The unknown words of intervals, statuses, titles and remarks in turn, each the commonest first."""
    by_field = []
    for field in _WORDY_FIELDS:
        cells = list(_cells(sheets, field))
        if field == "interval":
            cells = [cell for cell in cells if not vocabulary.intervals.read(cell).is_understood]
        counts = Counter(word for cell in cells for word in _WORD.findall(vocabulary.lists.plain(cell)))
        by_field.append([word for word, _ in counts.most_common() if not vocabulary.lists.knows(word)])
    in_turn = chain.from_iterable(zip_longest(*by_field))
    return list(dict.fromkeys(filter(None, in_turn)))


def unknown_machines(sheets: Sequence[Sheet], naming: Naming) -> list[str]:
    """The kinds of unit that are of no known type, less their numbers, the one with most rows first."""
    units = Counter(_cells(sheets, "unit")) + Counter(job.unit for sheet in sheets for job in sheet.jobs)
    kinds: Counter[str] = Counter()
    for unit, rows in units.items():
        if _WORD.search(unit) and naming.component_type(unit) is None:
            kinds[naming.read(unit).type_name] += rows
    return [kind for kind, _ in kinds.most_common()]


def known_machines(folder: Folder) -> list[str]:
    """The usual English name of each type that can be recognised."""
    return [kind.called[0] for kind in folder.catalog.every(ComponentType) if kind.called]


def usual_meanings(folder: Folder) -> list[str]:
    """The English words that the packs translate, which are those that the rules go by."""
    formats = folder.catalog.every(LogFormat)
    return sorted({english for each in formats for english in each.glossary if english})


def _add(table: dict[str, list[str]], meanings: Mapping[str, str]) -> None:
    """Adds each typed text under its meaning, and takes it from any other that it had."""
    for meaning, listed in list(table.items()):
        table[meaning] = [each for each in listed if each not in meanings]
    for typed, meaning in meanings.items():
        table.setdefault(meaning, []).append(typed)
    for meaning in [meaning for meaning, listed in table.items() if not listed]:
        del table[meaning]


def save_pack(folder: Folder, language: str, lesson: Lesson) -> str:
    """Adds a lesson to the workspace's pack for a language. Returns the name of its file."""
    if not slug(language):
        raise InputError("the pack needs a name. Type the language's, such as Finnish.")
    name = f"{file_stem(language)}-pack"
    path = folder.plugins / f"{name}.toml"
    text = decode_toml(read_bytes(path, MAX_TOML_BYTES)) if path.exists() else ""
    document: dict[str, Any] = parse_toml(text) or {"format": toml_plugin.FORMAT}
    pack = document.setdefault("log_formats", {}).setdefault(name, {"description": language.strip()})
    _add(
        pack.setdefault("columns", {}), {header_words(each): field for each, field in lesson.headers.items()}
    )
    _add(
        pack.setdefault("events", {}),
        {each: event for each, event in lesson.classes.items() if event != IGNORE},
    )
    _add(pack.setdefault("glossary", {}), lesson.words)
    replace_toml_plugin(
        folder, path, (rewritten(text, document) if text else tomlkit.dumps(document)).encode()
    )
    return path.name
