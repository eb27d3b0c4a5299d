"""The arguments and options that several commands share."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Any

import typer


def option(text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, show_default=False, **settings)


def date_option(text: str) -> Any:
    return option(text, formats=["%Y-%m-%d"])


AsJson = Annotated[bool, option("Print one JSON object.", "--json")]
WorkspacePath = Annotated[
    Path | None, option("The workspace folder. Default: DSS_WORKSPACE, or your data folder.")
]
Model = Annotated[str, typer.Argument(help="A path, a name in the workspace, or example:NAME.")]
Changes = Annotated[
    list[str] | None, option("Try another value, such as repair.repairers=1.", "--set", metavar="KEY=VALUE")
]
Histories = Annotated[int | None, option("How many histories to simulate.")]
Seed = Annotated[int, option("The same seed gives the same result. Default: 1.")]
Workers = Annotated[int | None, option("Threads to use. Default: one for each core.")]
Scheduler = Annotated[str | None, option("Run on this Dask scheduler.", metavar="ADDRESS")]
VesselName = Annotated[str, typer.Argument(help="The vessel's name.")]
On = Annotated[dt.datetime | None, date_option("As things stood on this date. Default: today.")]
HoursPerDay = Annotated[float | None, option("Running hours a day, for rows with dates only.")]
Sheet = Annotated[str | None, option("Read only this sheet of the workbook.")]
Encoding = Annotated[str | None, option("The text encoding, such as cp1251.")]
Decimal = Annotated[str | None, option("The decimal mark: point or comma.")]
DayFirst = Annotated[bool | None, option("How to read 01/02/2024.", "--day-first/--month-first")]
Out = Annotated[Path | None, option("Also write the table to this .xlsx or .csv file.")]
