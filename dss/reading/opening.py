"""Opens a user's file, whatever its format. The format is told from its bytes, not its name.

A text file goes from bytes to rows of cells here. Workbooks and markup have modules of their own.
"""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain, islice

from dss.errors import InputError
from dss.files import check_size, unicode_encoding
from dss.reading.grid import Grid, Rows
from dss.reading.markup import is_markup, markup_grids
from dss.reading.options import ReadOptions
from dss.reading.workbooks import grids_of_several, is_workbook, workbook_grids

MAX_BYTES = 200_000_000
_CODE_PAGES = [
    f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]

_BATCH_BYTES = 3_000_000
_PIECE_LETTERS = 1_000_000
_ENOUGH_TO_TELL = 24
"""The fewest bytes of non-Latin text from which a code page is told."""


@dataclass(frozen=True)
class Upload:
    """A file as the user gave it."""

    name: str
    content: bytes


def _in_batches(uploads: Iterable[Upload]) -> Iterator[list[Upload]]:
    """Small files together, and a large one alone. The first batch is small, so that work starts soon."""
    batch: list[Upload] = []
    most_bytes = _BATCH_BYTES // 4
    for upload in uploads:
        if batch and sum(len(each.content) for each in (*batch, upload)) > most_bytes:
            yield batch
            batch = []
            most_bytes = _BATCH_BYTES
        batch.append(upload)
    yield batch


def read_ahead(uploads: Iterable[Upload], only: str | None) -> Iterator[tuple[Upload, list[Grid] | None]]:
    """Each file, with its grids if it is a sound workbook. The next are read while these are worked on."""
    waiting: deque[tuple[list[Upload], Future[Sequence[list[Grid] | None]]]] = deque()
    with ThreadPoolExecutor(1) as reader:
        for batch in chain(_in_batches(uploads), [[]]):
            waiting.append((batch, reader.submit(grids_of_several, [each.content for each in batch], only)))
            if len(waiting) > 1:
                earlier, grids = waiting.popleft()
                yield from zip(earlier, grids.result(), strict=True)


def grids_of(content: bytes, options: ReadOptions, score: Callable[[Sequence[str]], int]) -> Iterator[Grid]:
    """A grid for each sheet. `score` counts the known headers in a row."""
    check_size(len(content), MAX_BYTES)
    if is_workbook(content):
        yield from workbook_grids(content, options.sheet)
        return
    notes: list[str] = []
    text = _decode(content, options.encoding, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    grids = markup_grids(text) if is_markup(text) else [_text_grid(text, score)]
    del text  # a large file's rows are still to be read
    for grid in [each for each in grids if each.sheet == options.sheet] or grids:
        grid.notes += notes
        yield grid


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
    """A file's text. A code page that had to be inferred is added to the notes."""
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
        f"The file does not state its encoding. It was read as Windows {page}, "
        f"which gives '{word and word[0]}'. If that looks wrong, state the encoding (--encoding)."
    )
    return text


def _pieces(text: str) -> Iterator[io.StringIO]:
    """The text in pieces of whole lines. A StringIO takes four bytes a letter, too much for a whole file."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE_LETTERS) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def _split(text: str, delimiter: str, strict: bool = True) -> Rows:
    lines = chain.from_iterable(_pieces(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    finished = 0
    try:
        for row in reader:
            yield row
            finished = reader.line_num
    except csv.Error as error:
        if strict:
            raise InputError(
                f"the row that starts on line {finished + 1} has a quote mark that is not closed, "
                f"or a cell that is too long ({error}). Mend it, or save the file again from a spreadsheet."
            ) from None


def _text_grid(text: str, score: Callable[[Sequence[str]], int]) -> Grid:
    """Splits CSV and its like. `score` counts the known headers in a row, which shows the delimiter."""
    if "\x00" in text[:4000] or text.startswith("%PDF"):
        raise InputError(
            "this is not a table, or has zero bytes in its text. Save it as CSV, TSV, xlsx, xls or ods."
        )
    stated = re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text[:20])
    if stated:
        return Grid(_split(text[stated.end() :], stated[1]), stated[1])
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(r'" +(?=[,;\t\r\n]|$)', '"', text) if '" ' in text else text

    def fit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_split(text[:100_000], delimiter, strict=False), 60))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((score(row) for row in rows if len(row) > 1), default=0), max(widths.values(), default=0)

    delimiter = max("\t;,|", key=fit)
    return Grid(_split(text, delimiter), delimiter)
