"""The real fleet's lists, beside the checkout, against their own cells."""

import datetime as dt
import tempfile
from collections import Counter
from statistics import fmean

from python_calamine import CalamineWorkbook

from dss.analyses.due_check import check_due_dates
from dss.reading.options import ReadOptions
from dss.ship import usage
from dss.workspace.imports import uploads_of
from dss.workspace.services import Services
from tests.benchmarks.measure import best_seconds, command, new_folder
from tests.real_fleet import REAL_FLEET, against_their_cells

NEWEST = {"SANDPIPER": "2022-06-11", "SNIPE": "2022-06-11", "LAPWING": "2022-04-03"}
FIRST = {"SANDPIPER": "2022-01-01", "SNIPE": "2022-01-01", "LAPWING": "2022-01-02"}


def _use_errors(services):
    """Each guide's error from a ship's first list, against what the counter did in the later ones."""
    errors = {"as chosen": [], "counter over age": [], "jobs' hours, else age": []}
    later = services.snapshot().logs.equipment.fleet.units
    for vessel, day in FIRST.items():
        equipment = services.equipment(dt.date.fromisoformat(day))
        for unit in equipment.units(vessel):
            readings = later[unit.key].readings if unit.readings and unit.key in later else []
            by_age = usage._over_its_age(unit)
            if len(readings) < 3 or not by_age:
                continue
            true = (readings[-1].hours - readings[0].hours) / (readings[-1].day - readings[0].day).days
            by_jobs = usage.median(usage._uses_in_job_list(unit) or [by_age])
            guesses = (equipment.uses[unit.key].hours, by_age, by_jobs)
            for name, guess in zip(errors, guesses, strict=True):
                errors[name].append(abs(guess - true))
    return errors


def _due_ranges(services, vessel):
    """The ranges from a ship's January lists, against her later ones."""
    logs = services.snapshot().logs
    days = {each.day for each in logs.stored.editions if each.vessel == vessel and each.day}
    january = sorted(day for day in days if day.month == 1)
    check = check_due_dates(vessel, january, lambda day: logs.known_on(day).equipment, logs.equipment)
    width = f"{check.median_width_days:.0f} days wide, {check.median_days_ahead:.0f} days ahead"
    return f"{vessel}: {check.covered:.0%} of {len(check.checked)} due ranges held, {width}"


def real_fleet():
    if not REAL_FLEET.is_dir():
        yield "the real fleet is not beside the checkout"
        return
    with tempfile.TemporaryDirectory() as folder:
        services = Services(folder)
        result = services.importer.run(uploads_of(sorted(REAL_FLEET.glob("*.xlsx"))), ReadOptions())
        yield f"{result.jobs:,} jobs, with {len(result.notes)} notes"
        for vessel, day in NEWEST.items():
            yield f"{vessel} {day}: {dict(Counter(against_their_cells(services, vessel, day).values()))}"
            yield _due_ranges(services, vessel)
        for name, errors in _use_errors(services).items():
            yield f"daily use, {name}: mean error {fmean(errors):.2f} h a day over {len(errors)} counters"


def _read_with_calamine(paths):
    for path in paths:
        book = CalamineWorkbook.from_path(path)
        for name in book.sheet_names:
            book.get_sheet_by_name(name).to_python()


def speed():
    """Each command as a new process, over the time that Calamine takes to read the workbooks once."""
    paths = sorted(REAL_FLEET.glob("*.xlsx"))
    if not paths:
        yield "the real fleet is not beside the checkout"
        return
    folder = new_folder()
    command("simulate", "example:pump3", "--histories", 1, workspace=new_folder())  # compiles the engine
    (reading,) = best_seconds(lambda: _read_with_calamine(paths), repeats=3)
    yield f"Calamine reads {len(paths)} workbooks in {reading:.1f} s"
    on = ("--on", NEWEST["SANDPIPER"])
    for words in (("import", *paths), ("overview", *on), ("ship", "SANDPIPER", *on), ("fleet",), ("fleet",)):
        seconds, megabytes, _ = command(*words, workspace=folder)
        yield f"dss {words[0]}: {seconds:.1f} s, {seconds / reading:.1f} times that; {megabytes:,.0f} MB"
