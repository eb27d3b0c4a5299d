"""Names, and reading and writing users' files safely."""

import codecs
import os
import re
import tomllib
import uuid
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any
from unicodedata import normalize

from dss.errors import InputError

_PACKAGE = Path(__file__).parent
# A wheel holds the examples inside the package; a checkout holds them beside it.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"

MAX_TOML_BYTES = 5_000_000
_MOST_TEXTS = 100_000
"""A fleet's lists repeat their names and titles, so each is taken apart once."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@lru_cache(_MOST_TEXTS)
def slug(name: str) -> str:
    """The form in which names are compared: 'Centrifugal Pump' is 'centrifugal-pump'."""
    return re.sub(r"[\W_]+", "-", name.casefold()).strip("-")


@lru_cache(_MOST_TEXTS)
def words(text: str) -> str:
    """Text as its words alone, in lower case with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", normalize("NFKC", text).casefold()))


def file_stem(name: str) -> str:
    """A name made safe as a file name on every system."""
    stem = slug(name)[:80] or "unnamed"
    return f"{stem}-1" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem) else stem


def unicode_encoding(content: bytes) -> str:
    """The Unicode encoding that the bytes show by a mark or by their zero bytes, else UTF-8."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even = content[0:400:2].count(0)
    odd = content[1:400:2].count(0)
    if max(even, odd) > min(len(content), 400) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"it is {size / 1e6:,.0f} MB and the limit is {limit / 1e6:,.0f} MB. Split it into smaller files."
        )


def _cure(error: OSError, path: Path, otherwise: str) -> str:
    """What to do about a file error. Windows calls a file that another program holds 'permission denied'."""
    if isinstance(error, PermissionError) and os.path.isfile(path):
        return "If it is open in Excel or another program, close it and try again."
    return otherwise


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        check_size(path.stat().st_size, limit)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"it cannot be read ({error.strerror}). {_cure(error, path, 'Check the path.')}"
        ) from error


def decode_toml(content: bytes) -> str:
    check_size(len(content), MAX_TOML_BYTES)
    try:
        return re.sub(r"\r\n?", "\n", content.decode(unicode_encoding(content)))
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"line {line} is not Unicode text. Save the file as UTF-8.") from error


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not valid TOML: {error}. Check the quotes, commas and brackets there; "
            "numbers take a decimal point and no thousands separator."
        ) from error


def write_atomically(path: Path, content: bytes) -> None:
    """Writes a file so that a reader, or a crash, sees the old one or the new and never half of either."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        cure = _cure(error, path, "Choose another place.")
        raise InputError(f"{path}: it cannot be written ({error.strerror}). {cure}") from error


def stamp_of(paths: Iterable[Path]) -> object:
    """A value that changes whenever one of these files does. It reads none of them."""
    statuses = [(path.name, path.stat()) for path in paths]
    return [(name, status.st_mtime_ns, status.st_size) for name, status in statuses]


def set_aside(path: Path) -> Path:
    """Renames a file so that it is no longer loaded. Nothing is deleted."""
    return path.replace(path.with_name(f"{path.name}.{path.stat().st_mtime_ns}.removed"))
