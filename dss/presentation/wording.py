"""Numbers and results as text."""

import dataclasses
import datetime as dt
import math
from collections.abc import Mapping
from typing import Any

from dss.answer import Rows
from dss.digits import about as about
from dss.digits import counted as counted
from dss.digits import listed as listed
from dss.digits import number as number
from dss.digits import rounded as rounded
from dss.estimate import Estimate
from dss.ship.queries import in_words


def percent(share: float) -> str:
    """With enough digits that a share short of certainty never reads as 100%."""
    if 0.99 < share < 1:
        return f"{100 * share:.{min(1 - math.floor(math.log10(100 * (1 - share))), 12)}f}%"
    return f"{number(100 * share)}%"


def hours(value: float) -> str:
    return f"{number(value)} h"


def money(value: float, currency: str) -> str:
    return f"{number(value)} {currency}"


def span(estimate: Estimate, unit: str = "") -> str:
    if unit == "%":
        return f"{percent(estimate.low)} to {percent(estimate.high)}"
    return f"{number(estimate.low)} to {number(estimate.high)} {unit}".rstrip()


def in_percent(share: Estimate | float | None) -> Estimate | float | None:
    if share is None:
        return None
    return share.times(100) if isinstance(share, Estimate) else 100 * share


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


class RoughEstimate(Estimate):
    """An estimate that a table shows with two digits."""


def cell(value: Any) -> str:
    if isinstance(value, RoughEstimate):
        return format(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, Estimate):
        return f"{number(value.value)} ({span(value)})"
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, float) and 100 < value < 1e12 and value % 1 and value == round(value, 1):
        return f"{value:,.1f}"  # as it was logged
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, dt.date):
        return str(plain(value)).replace("T", " ")[:16]
    return "" if value is None else str(value)


def run_note(method: str, histories: int, seed: int) -> str:
    return (
        f"{sentence(method)}: {histories:,} histories, seed {seed}. "
        "Ranges are 95% intervals of the sampling error."
    )


def plain(value: Any) -> Any:
    """A result as JSON values. Infinity becomes null. Fields hidden from repr are working data, left out."""
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value) if each.repr]
        # A field such as `class_` ends so only because Python has the word already.
        return {name.removesuffix("_"): plain(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    if isinstance(value, dt.date):
        return value.isoformat()
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def day(date: dt.date) -> str:
    return in_words(date)


def times(count: int) -> str:
    small = {1: "once", 2: "twice", 3: "three times", 4: "four times", 5: "five times", 6: "six times"}
    return small.get(count, f"{count:,} times")


def rough(figure: Estimate, unit: str = "") -> str:
    """A range in two digits, or one figure where its ends agree so far."""
    ends = dict.fromkeys([about(figure.low), about(figure.high)])
    return f"{' to '.join(ends)} {unit}".rstrip()


def owned(vessel: str, unit: str) -> str:
    return f"{vessel}'s {unit}" if vessel else unit


def headers_of(rows: Rows) -> list[str]:
    """A table's headers, in the order in which they first appear."""
    return list(dict.fromkeys(key for row in rows for key in row))


def filled_headers_of(rows: Rows) -> list[str]:
    """The headers of the columns that are not blank in every row."""
    return [header for header in headers_of(rows) if any(cell(row.get(header)) for row in rows)]
