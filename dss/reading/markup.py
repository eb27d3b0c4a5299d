"""Web pages and Excel 2003 XML, which many systems save under the name .xls."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dss.errors import InputError
from dss.reading.grid import Grid, Merge, StoredNumber, fill_down, put

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_FURTHEST_COLUMN = 1000
_FURTHEST_ROW = 2_000_000


def is_markup(text: str) -> bool:
    """Whether the text is HTML or XML, which some exports call a workbook."""
    opening = text[:2000].lstrip().lower()
    return opening.startswith(("<?xml", "<html", "<!doctype", "<table", "<meta", "<head", "<div", "<style"))


def markup_grids(text: str) -> list[Grid]:
    """The sheets of an Excel XML file, or the tables of a web page."""
    grids = _excel_sheets(text) if f'{_SPREADSHEET}"' in text and "Worksheet" in text else []
    grids = grids or _web_tables(text)
    if not grids:
        raise InputError("this is not a table. Save it as CSV, TSV, xlsx, xls or ods.")
    return grids


def _whole(text: str | None, default: int, most: int) -> int:
    return min(int(text), most) if text and text.isdecimal() and len(text) < 10 else default


class _Cells:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self.row = -1
        self.column = 0
        self._covered_until: dict[int, int] = {}

    def start_row(self, row: int) -> None:
        self.row = row
        self.column = 0

    def add(self, text: str, more_across: int, more_down: int) -> None:
        self.row = max(self.row, 0)
        while self._covered_until.get(self.column, -1) >= self.row:
            self.column += 1
        put(self.rows, self.row, self.column, text)
        if more_across or more_down:
            merge = Merge(self.row, self.column, self.row + more_down, self.column + more_across)
            self.merges.append(merge)
            self._covered_until |= dict.fromkeys(range(merge.left, merge.right + 1), merge.bottom)
        self.column += 1 + more_across

    def grid(self, name: str) -> Grid:
        fill_down(self.rows, self.merges)
        return Grid(iter(self.rows), sheet=name, merges=self.merges)


def _setting(element: Element, name: str, default: int, most: int) -> int:
    return _whole(element.get(f"{{{_SPREADSHEET}}}{name}"), default, most)


def _excel_cell(cell: Element) -> str:
    data = cell.find("{*}Data")
    if data is None:
        return ""
    text = "".join(data.itertext())
    is_number = data.get(f"{{{_SPREADSHEET}}}Type") == "Number"
    return StoredNumber(text) if is_number and text.replace(".", "", 1).isdecimal() else text


def _excel_sheets(text: str) -> list[Grid]:
    try:
        root = fromstring(text[text.index("<") :])
    except (ParseError, DefusedXmlException, ValueError):
        return []
    grids = []
    for sheet in root.iterfind("{*}Worksheet"):
        cells = _Cells()
        for row in sheet.iterfind("{*}Table/{*}Row"):
            cells.start_row(_setting(row, "Index", cells.row + 2, _FURTHEST_ROW) - 1)
            for cell in row.iterfind("{*}Cell"):
                cells.column = max(_setting(cell, "Index", cells.column + 1, _FURTHEST_COLUMN) - 1, 0)
                across = _setting(cell, "MergeAcross", 0, _FURTHEST_COLUMN)
                cells.add(_excel_cell(cell), across, _setting(cell, "MergeDown", 0, _FURTHEST_ROW))
        grids.append(cells.grid(sheet.get(f"{{{_SPREADSHEET}}}Name", "")))
    return grids


class _Page(HTMLParser):
    """All the tables of a page, one under the other, since labels often stand in a table of their own."""

    def __init__(self) -> None:
        super().__init__()
        self.cells = _Cells()
        self._text: list[str] | None = None
        self._spans: dict[str, str | None] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th", "tr"):
            self.end_cell()
        if tag == "tr":
            self.cells.start_row(self.cells.row + 1)
        elif tag in ("td", "th"):
            self._text = []
            self._spans = dict(attrs)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def end_cell(self) -> None:
        if self._text is None:
            return
        across = max(_whole(self._spans.get("colspan"), 1, _FURTHEST_COLUMN) - 1, 0)
        down = max(_whole(self._spans.get("rowspan"), 1, _FURTHEST_ROW) - 1, 0)
        self.cells.add(" ".join("".join(self._text).split()), across, down)
        self._text = None


def _web_tables(text: str) -> list[Grid]:
    page = _Page()
    page.feed(text)
    page.close()
    page.end_cell()
    return [page.cells.grid("")] if page.cells.rows else []
