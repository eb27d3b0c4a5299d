"""What Calamine leaves out of an xlsx file: error cells, unsaved formulas, and codes padded with zeros."""

import io
import posixpath
import re
import zipfile
from collections.abc import Sequence
from functools import cached_property
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dss.files import check_size
from dss.reading.far_cells import column_number
from dss.reading.grid import UNSAVED, StoredNumber, put

_MAX_UNPACKED_BYTES = 1_000_000_000
# A sheet may be hundreds of megabytes, so it is searched as bytes and not parsed.
_CELL = rb"<(?:\w+:)?c\b(?P<attributes>%b[^>]*)(?<!/)>(?P<inside>%b.*?)</(?:\w+:)?c>"
_ERROR_CELL = re.compile(_CELL % (rb'[^>]*\bt="e"', b""), re.DOTALL)
_FORMULA_CELL = re.compile(_CELL % (b"", rb"\s*<(?:\w+:)?f\b"), re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_PADDED = re.compile(r"(0{2,})(?:\.(0+))?|(0)\.(0{3,})")
"""Formats such as 000.000, which show a code and do not round a quantity."""


def _put_at(rows: list[Sequence[str]], cell: re.Match[bytes], text: str) -> None:
    """Sets a cell's text as Excel shows it, where the stored value would mislead."""
    address = _ADDRESS.search(cell["attributes"])
    if address:
        put(rows, int(address[2]) - 1, column_number(address[1]), text)


def _value(cell: re.Match[bytes]) -> str:
    found = _VALUE.search(cell["inside"])
    return found[1].decode(errors="replace") if found else ""


def _padded(value: str, number_format: re.Match[str]) -> str | None:
    """The number as it is shown, unless that would round it."""
    whole = len(number_format[1] or number_format[3])
    decimals = len(number_format[2] or number_format[4] or "")
    try:
        number = float(value)
    except ValueError:
        return None
    text = f"{number:0{whole + bool(decimals) + decimals}.{decimals}f}"
    return StoredNumber(text) if float(text) == float(f"{number:.15g}") else None


class XlsxDetails:
    """The details of an xlsx file. In any other kind of workbook it finds nothing."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if self._archive:
            check_size(sum(member.file_size for member in self._archive.infolist()), _MAX_UNPACKED_BYTES)
        self._workbook = self._xml("xl/workbook.xml")

    def _bytes(self, name: str) -> bytes:
        if self._archive and name in self._archive.NameToInfo:
            return self._archive.read(name)
        return b""

    def _xml(self, name: str) -> Element:
        try:
            return fromstring(self._bytes(name))
        except (ParseError, DefusedXmlException):
            return Element("missing")

    def _is_set(self, element: str, attribute: str) -> bool:
        return any(
            each.get(attribute) in ("1", "true") for each in self._workbook.iterfind(f"{{*}}{element}")
        )

    @property
    def counts_from_1904(self) -> bool:
        """Whether its dates count from 1904, as on old Macs."""
        return self._is_set("workbookPr", "date1904")

    @cached_property
    def _sheet_files(self) -> dict[str, str]:
        links = {each.get("Id"): each.get("Target", "") for each in self._xml("xl/_rels/workbook.xml.rels")}
        files = {}
        for sheet in self._workbook.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            files[sheet.get("name", "")] = posixpath.join("xl", links.get(link, "")).lstrip("/")
        return files

    @cached_property
    def _padded_styles(self) -> dict[bytes, re.Match[str]]:
        styles = self._xml("xl/styles.xml")
        formats = {
            each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")
        }
        padded = {}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            number_format = _PADDED.fullmatch(formats.get(style.get("numFmtId"), ""))
            if number_format:
                padded[b"%d" % number] = number_format
        return padded

    def xml_of(self, sheet: str) -> bytes:
        """The sheet's part of the file."""
        return self._bytes(self._sheet_files.get(sheet, ""))

    def with_only(self, sheet: str, xml: bytes) -> io.BytesIO:
        """The workbook with other XML for one sheet, and none for the rest."""
        assert self._archive
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            archive.writestr(self._sheet_files[sheet], xml)
            for name in self._archive.NameToInfo.keys() - self._sheet_files.values():
                archive.writestr(name, self._bytes(name))
        copy.seek(0)
        return copy

    def mend(self, rows: list[Sequence[str]], xml: bytes) -> None:
        """Mends the cells of a sheet that Excel would show otherwise than Calamine gives them."""
        self._pad_codes(rows, xml)
        if b't="e"' in xml:
            for cell in _ERROR_CELL.finditer(xml):
                _put_at(rows, cell, _value(cell))
        if re.search(rb"<(?:\w+:)?f[ >]", xml):
            self._mark_unsaved(rows, xml)

    def _pad_codes(self, rows: list[Sequence[str]], xml: bytes) -> None:
        for style, number_format in self._padded_styles.items():
            for cell in re.finditer(_CELL % (rb'[^>]*\bs="%b"' % style, b""), xml, re.DOTALL):
                is_number = not re.search(rb'\bt="(?!n")', cell["attributes"])
                text = _padded(_value(cell), number_format) if is_number else None
                if text:
                    _put_at(rows, cell, text)

    def _mark_unsaved(self, rows: list[Sequence[str]], xml: bytes) -> None:
        """Marks the formulas with no value: programs leave it out, or put 0 and ask Excel to calculate."""
        formulas = list(_FORMULA_CELL.finditer(xml))
        all_blank = all(_value(cell) in ("", "0") for cell in formulas)
        never_calculated = all_blank and self._is_set("calcPr", "fullCalcOnLoad")
        for cell in formulas:
            gives_text = b't="str"' in cell["attributes"]
            if never_calculated or not (_value(cell) or gives_text):
                _put_at(rows, cell, UNSAVED)
