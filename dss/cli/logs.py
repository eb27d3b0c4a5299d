"""Commands that bring logs in, show them and mend them."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.answer import Answer, Rows
from dss.cli.app import Reply, command, pairs
from dss.cli.options import DayFirst, Decimal, Encoding, HoursPerDay, Out, Sheet, option
from dss.errors import InputError, at

if TYPE_CHECKING:
    from dss.workspace.services import Services


def date_order(day_first: bool | None) -> str | None:
    if day_first is None:
        return None
    return "day-first" if day_first else "month-first"


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def write_table(out: Path | None, title: str, rows: Rows) -> None:
    from dss.files import write_atomically
    from dss.presentation.exports import table_file

    if out:
        write_atomically(out, table_file(out.suffix, title, rows))


def _listing(key: str, found: Rows, finding: str, out: Path | None) -> Reply:
    """Stored rows as they are. `finding` has a place for their count."""
    write_table(out, key, found)
    return {key: found}, Answer(finding.format(len(found)), tables={key.capitalize(): found})


@command("import")
def import_log(
    services: "Services",
    files: Annotated[list[str], typer.Argument(help="CSV, TSV, xlsx, xls or ods files, or example:fleet.")],
    kind: Annotated[str | None, option("The type of units that the file gives none for.", "--type")] = None,
    vessel: Annotated[str | None, option("The vessel, where the file gives none.")] = None,
    columns: Annotated[
        list[str] | None, option("Which column holds a field.", "--map", metavar="FIELD=COLUMN")
    ] = None,
    values: Annotated[
        list[str] | None, option("One value for a missing field.", "--set", metavar="FIELD=VALUE")
    ] = None,
    events: Annotated[
        list[str] | None,
        option("What a job class or title means, or WORD=ignore.", "--event", metavar="WORD=EVENT"),
    ] = None,
    groups: Annotated[
        list[str] | None, option("Put a unit in a type.", "--group", metavar="UNIT=TYPE")
    ] = None,
    day_first: DayFirst = None,
    year_first: Annotated[bool, option("Read 24-02-01 as 1 February 2024.", "--year-first")] = False,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    excel_1904: Annotated[bool, option("Bare day numbers count from 1904.", "--excel-1904")] = False,
    hours_per_day: HoursPerDay = None,
    named_vessels: Annotated[
        bool | None,
        option("Whether sheets or bands are named after vessels.", "--named-vessels/--no-named-vessels"),
    ] = None,
    dry_run: Annotated[bool, option("Show what would happen, and store nothing.", "--dry-run")] = False,
) -> Reply:
    """Store job histories, job lists, counters, defect lists and schedules."""
    from dss.presentation.imports import doubt_rows, imported
    from dss.reading.options import ReadOptions
    from dss.workspace.imports import uploads_of

    stated = pairs(values, "--set") | _given(type=kind, vessel=vessel)
    options = ReadOptions(
        columns=pairs(columns, "--map"),
        values=stated,
        events=pairs(events, "--event"),
        types=pairs(groups, "--group"),
        sheet=sheet,
        encoding=encoding,
        date_order="year-first" if year_first else date_order(day_first),
        decimal=decimal,
        epoch_1904=excel_1904,
        hours_per_day=hours_per_day,
        named_vessels=named_vessels,
    )
    result = services.importer.run(uploads_of(files), options, dry_run, len(files))
    answer = imported(result)
    return result, replace(
        answer, tables={**answer.tables, "Units that may be one": doubt_rows(result.doubts)}
    )


@command("imports")
def imports(
    services: "Services",
    undo: Annotated[int | None, option("Take this import's records out again.", metavar="ID")] = None,
    rows: Annotated[int | None, option("Show this import's source rows.", metavar="ID")] = None,
    rejected: Annotated[int | None, option("Show this import's rejected rows.", metavar="ID")] = None,
    out: Out = None,
) -> Reply:
    """List the imports, see their rows, or undo one."""
    if undo is not None:
        removed = services.logbook.undo(undo)
        return {"removed": removed}, Answer(f"Import {undo} is undone: {removed:,} records were taken out.")
    if rejected is not None:
        return _listing("rows", services.logbook.source_rows(rejected, True), "Rows: {:,}.", out)
    if rows is not None:
        return _listing("rows", services.logbook.source_rows(rows, False), "Rows: {:,}.", out)
    return _listing("imports", services.logbook.imports(), "Imports: {:,}.", out)


@command("records")
def records(
    services: "Services",
    kind: Annotated[str | None, option("Only this type.", "--type")] = None,
    vessel: Annotated[str | None, option("Only this vessel.")] = None,
    unit: Annotated[str | None, option("Only this unit.")] = None,
    left_out: Annotated[bool, option("Include records that were left out.", "--all")] = False,
    trail: Annotated[bool, option("Show the trail of corrections instead.", "--trail")] = False,
    out: Out = None,
) -> Reply:
    """List or export the stored records."""
    if trail:
        return _listing("trail", services.logbook.trail(), "{:,} corrections.", out)
    found = services.logbook.records(left_out, type=kind, vessel=vessel, unit=unit)
    return _listing("records", found, "{:,} records.", out)


@command("correct")
def correct(
    services: "Services",
    record: Annotated[int, typer.Argument(help="The record's id, from `dss records`.")],
    reason: Annotated[str, option("Why, for the trail.")],
    changes: Annotated[list[str] | None, option("A new value.", "--set", metavar="FIELD=VALUE")] = None,
    left_out: Annotated[
        bool | None, option("Leave it out of every fit, or bring it back.", "--leave-out/--restore")
    ] = None,
) -> Reply:
    """Correct a record or leave it out, with a trail."""
    services.logbook.correct(record, pairs(changes, "--set"), left_out, reason)
    return {"record": record}, Answer(
        f"Record {record} is corrected. `dss records --trail` shows the change."
    )


@command("route")
def route(
    services: "Services",
    file: Annotated[Path, typer.Argument(help="A table of legs.")],
    vessel: Annotated[str, option("The vessel whose systems share it.")],
    departure: Annotated[str | None, option("The first departure, as 2025-03-31. Default: today.")] = None,
    docking: Annotated[str | None, option("The next docking, as 2027-09-30.")] = None,
    knots: Annotated[float | None, option("The speed on legs that give none.")] = None,
    day_first: DayFirst = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Reply:
    """Import a vessel's route from a spreadsheet."""
    from dss.reading.options import ReadOptions
    from dss.reading.routes import read_route_table
    from dss.workspace.imports import upload_of

    upload = upload_of(file)
    options = ReadOptions(sheet=sheet, encoding=encoding, date_order=date_order(day_first), decimal=decimal)
    stated = _given(departure=departure, docking=docking, knots=knots)
    with at(upload.name):
        route = read_route_table(upload.content, services.folder.vocabulary, options)
        saved = services.models.save_route(vessel, route | stated)
    legs = [leg.model_dump() for leg in saved.legs]
    return {"route": saved.model_dump()}, Answer(
        f"{vessel} now has a route of {len(legs)} legs.", tables={"Legs": legs}
    )


@command("backup")
def backup(
    services: "Services", file: Annotated[Path, typer.Argument(help="The zip file to write.")]
) -> Reply:
    """Copy the database, models and plugins into a zip file, and check it by reading it back."""
    from dss.files import read_bytes, write_atomically
    from dss.presentation.backups import contents
    from dss.workspace import backups

    if file.exists():
        raise InputError(f"{file} exists already. Choose a new name, so that no backup is overwritten.")
    made = backups.make(services.folder)
    write_atomically(file, made.content)
    if read_bytes(file, len(made.content)) != made.content:
        raise InputError(f"{file} does not read back as it was written. Delete it, and choose another disk.")
    return {"file": str(file), "holds": made.holds}, Answer(
        f"Wrote {file}, and read it back: {contents(made.holds)}."
    )


@command("restore")
def restore(
    services: "Services", file: Annotated[Path, typer.Argument(help="A zip file from dss backup.")]
) -> Reply:
    """Put a backup in place of the workspace's database, models and plugins. The present ones are kept."""
    from dss.files import read_bytes
    from dss.presentation.backups import restored
    from dss.workspace import backups

    with at(str(file)):
        result = backups.restore(services.folder, read_bytes(file, backups.MAX_BYTES), with_code=True)
    return {"holds": result.holds, "kept_in": str(result.kept_in)}, restored(result)
