"""Finds the currency of each cost: in its own cell, in a column of currencies, or in its header."""

import re
from collections.abc import Collection

from dss.reading.columns import Columns
from dss.ship.money import SIGNS

_MARK = r"[A-Za-z]{2,3}\$?|S?[$€£¥₹₩]"
_MARKED_AMOUNT = re.compile(rf"(-?)\s*(?:({_MARK})\.?\s*)?(-?[\d.,][\d.,\s'\u2019]*?)\s*(?:({_MARK})\.?)?")
_WIDE_YEN = "\uffe5"


def _currency(mark: str, codes: Collection[str]) -> str:
    """The mark in capitals if it is a currency's code or sign, and otherwise an empty text."""
    return mark.upper() if mark.upper() in SIGNS or mark.lower() in codes else ""


def split_amount(cell: str, codes: Collection[str]) -> tuple[str, str]:
    """A cell's number and its currency, or the cell as it is with an empty text."""
    found = _MARKED_AMOUNT.fullmatch(cell.replace(_WIDE_YEN, "¥"))
    if not found:
        return cell, ""
    sign, before, digits, after = found.groups("")
    currency = _currency(after, codes) or _currency(before, codes)
    return (sign + digits, currency) if currency else (cell, "")


def take_currencies(columns: Columns, codes: Collection[str]) -> list[str]:
    """Each row's currency, or an empty text. The cost cells are left as plain numbers."""
    cells = columns.text("cost")
    header_marks = re.findall(r"[A-Za-z]+\$?|[$€£¥₹₩]", columns.headers.get("cost", ""))
    of_header = next(filter(None, (_currency(mark, codes) for mark in header_marks)), "")
    marked = {cell: split_amount(cell, codes) for cell in set(cells) if not cell.replace(".", "").isdecimal()}
    marked = {cell: split for cell, split in marked.items() if split[1]}
    if not (marked or of_header):
        return columns.text("currency")
    splits = [marked.get(cell, (cell, "")) for cell in cells]
    columns.overrule("cost", [number for number, _ in splits])
    in_rows = zip(splits, columns.text("currency"), strict=True)
    return [(own or stated or of_header) if number else "" for (number, own), stated in in_rows]
