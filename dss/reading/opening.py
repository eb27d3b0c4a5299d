"""Opens a user's file, whatever its format. The format is told from its bytes, not its name."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from dss.files import check_size
from dss.reading.decoding import decode, text_grid
from dss.reading.grid import Grid
from dss.reading.markup import is_markup, markup_grids
from dss.reading.options import ReadOptions
from dss.reading.workbooks import is_workbook, workbook_grids

MAX_BYTES = 200_000_000


@dataclass(frozen=True)
class Upload:
    """A file as the user gave it."""

    name: str
    content: bytes


def grids_of(content: bytes, options: ReadOptions, score: Callable[[Sequence[str]], int]) -> Iterator[Grid]:
    """A grid for each sheet. `score` counts the known headers in a row."""
    check_size(len(content), MAX_BYTES)
    if is_workbook(content):
        yield from workbook_grids(content, options.sheet)
        return
    notes: list[str] = []
    text = decode(content, options.encoding, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    grids = markup_grids(text) if is_markup(text) else [text_grid(text, score)]
    del text  # a large file's rows are still to be read
    for grid in [each for each in grids if each.sheet == options.sheet] or grids:
        grid.notes += notes
        yield grid
