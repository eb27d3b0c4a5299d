"""From a file's bytes to rows of text cells. Nothing is read as a number or a date here."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from dss.errors import InputError, suggest
from dss.files import check_size, unicode_encoding

MAX_BYTES = 200_000_000
_MAX_UNPACKED_BYTES = 1_000_000_000
_CODE_PAGES = [
    f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]

_ENOUGH_TO_TELL = 24
"""Bytes of non-Latin text."""

Rows = Iterator[Sequence[str]]


class StoredNumber(str):
    """A workbook cell that holds a real number, so its point is a decimal point."""

    __slots__ = ()


@dataclass
class Grid:
    rows: Rows
    delimiter: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    epoch_1904: bool = False
    notes: list[str] = field(default_factory=list)


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join(islice((line for line in io.BytesIO(content) if not line.isascii()), 300))
    # Western text has its accents one or two at a time among plain letters; other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    matches = [
        m for m in from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5) if m.encoding != "cp1252"
    ]
    if sum(len(run) > 2 for run in runs) > len(runs) / 4:
        if not matches or sum(map(len, runs)) < _ENOUGH_TO_TELL:
            raise InputError(
                "its text is in a Windows code page, and there is too little of it to tell which. "
                "State the encoding (--encoding), or save the file as CSV UTF-8."
            )
        return matches[0].encoding
    western = sample.decode("cp1252", errors="replace")
    if re.search(r"\ufffd|[A-Za-z][³¹¿¯£¥¾¼ºª][a-z]", western):  # symbols where letters must be
        return "cp1250"
    return "cp1252"


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    try:
        return content.decode(encoding or unicode_encoding(content))
    except LookupError:
        raise InputError(f"there is no encoding '{encoding}'. Try one such as cp1252.") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        unreadable = InputError(f"line {line} cannot be read as text. Save the file as CSV UTF-8.")
        # Mostly sound UTF-8 is a damaged file, and a code page would garble all of it.
        as_unicode = content.decode("utf-8", errors="replace")
        damaged = len(re.findall(r"[^\x00-\x7f\ufffd]", as_unicode)) > as_unicode.count("\ufffd")
        if encoding or unicode_encoding(content) != "utf-8" or damaged:
            raise unreadable from None
    page = _code_page(content)
    try:
        text = content.decode(page)
    except UnicodeError:
        raise unreadable from None
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notes.append(
        f"The file does not state its encoding. It was read as Windows {page}, which gives "
        f"'{word and word[0]}'. If that looks wrong, state the encoding (--encoding)."
    )
    return text


def _split(text: str, delimiter: str, strict: bool = True) -> Rows:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    finished = 0
    try:
        for row in reader:
            yield row
            finished = reader.line_num
    except csv.Error as error:
        if strict:
            raise InputError(
                f"the row that starts on line {finished + 1} has a quote mark that is not closed, or a cell "
                f"that is too long ({error}). Mend it, or save the file again from a spreadsheet."
            ) from None


def _text_grid(content: bytes, encoding: str | None, score: Callable[[Sequence[str]], int]) -> Grid:
    notes: list[str] = []
    text = _decode(content, encoding, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text[:4000] or text.startswith(("%PDF", "<?xml", "<html", "<!DOC")):
        raise InputError(
            "this is not a table, or has zero bytes in its text. Save it as CSV, TSV, xlsx, xls or ods."
        )
    if stated := re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text[:20]):
        return Grid(_split(text[stated.end() :], stated[1]), stated[1], notes=notes)
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(r'" +(?=[,;\t\r\n]|$)', '"', text) if '" ' in text else text

    def fit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_split(text[:100_000], delimiter, strict=False), 60))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((score(row) for row in rows if len(row) > 1), default=0), max(widths.values(), default=0)

    delimiter = max("\t;,|", key=fit)
    return Grid(_split(text, delimiter), delimiter, notes=notes)


def _cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, dt.timedelta):
        cell = cell.total_seconds() / 3600
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else StoredNumber(f"{cell:.15g}")
    return cell.isoformat() if isinstance(cell, dt.date | dt.time) else str(cell)


def _counts_from_1904(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return b"\x22\x00\x02\x00\x01\x00" in content[:8192]  # the DATEMODE record of an xls file
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), _MAX_UNPACKED_BYTES)
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    return bool(re.search(rb'date1904="(1|true)"', settings))


def _workbook_grid(content: bytes, sheet: str | None, score: Callable[[Sequence[str]], int]) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    def rows_of(name: str, most: int | None = None) -> Rows:
        cells = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most)
        return ([_cell_text(cell) for cell in row] for row in cells)

    try:
        epoch_1904 = _counts_from_1904(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = workbook.sheet_names
        if sheet is None and len(names) > 1:
            tops = {name: list(rows_of(name, 60)) for name in names}
            likely = [name for name in names if max(map(score, tops[name]), default=0) >= 2]
            likely = likely or [name for name in names if tops[name]] or names[:1]
            if len(likely) > 1:
                raise Question(
                    "sheet",
                    f"which sheet holds the records? Choose one (--sheet): {', '.join(likely)}.",
                    names,
                )
            sheet = likely[0]
        sheet = sheet or names[0]
        if sheet not in names:
            raise InputError(f"there is no sheet '{sheet}'. {suggest(sheet, names)}")
        notes = [f"Read the sheet '{sheet}'."] if len(names) > 1 else []
        return Grid(rows_of(sheet), sheet=sheet, sheets=names, epoch_1904=epoch_1904, notes=notes)
    except (CalamineError, zipfile.BadZipFile, IndexError, OSError) as error:
        raise InputError(
            f"the workbook cannot be opened ({error}). Save it again, with no password."
        ) from None


class Question(InputError):
    """The file can be read in more than one way, and only the user knows which is right."""

    def __init__(self, option: str, message: str, choices: Sequence[str]) -> None:
        super().__init__(message)
        self.option, self.choices = option, list(choices)


def read_grid(
    content: bytes, sheet: str | None, encoding: str | None, score: Callable[[Sequence[str]], int]
) -> Grid:
    """`score` counts the known headers in a row. The kind of file is told from its bytes, not its name."""
    check_size(len(content), MAX_BYTES)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook_grid(content, sheet, score)
    return _text_grid(content, encoding, score)
