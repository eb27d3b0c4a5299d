"""A synthetic ship with no history, whose job list goes by parts and has remarks."""

import csv
import io

from tests.sheets import TODAY, ago

COUNTER = 30_000
CYLINDERS = range(1, 7)
HEADERS = "Vessel,Component,Part,Job Code,Job Title,Interval,Last Done,Last Done Hours,Current Hours,Remarks"


def by_hours(unit, part, title, interval, left, remark=""):
    done = COUNTER + left - interval
    return [unit, part, title, interval, ago((COUNTER - done) // 12), done, COUNTER, remark]


def by_days(unit, part, title, days, left, remark=""):
    return [unit, part, title, f"{days} days", ago(days - left), "", "", remark]


def generator(number, overhaul_left=7000, bolts_left=9000, remark=""):
    unit = f"Diesel generator No.{number}"
    steps = [
        ("Cylinder head", "Dismantle and lap valves"),
        ("Piston", "Withdraw and gauge"),
        ("Liner", "Hone"),
    ]
    rows = [
        by_hours(unit, f"{part} No.{cylinder}", title, 10_000, overhaul_left, remark)
        for cylinder in CYLINDERS
        for part, title in steps
    ]
    rows += [by_hours(unit, f"Big end No.{n}", "Renew big end bolts", 18_000, bolts_left) for n in CYLINDERS]
    return [*rows, by_hours(unit, "Lube oil", "Change oil", 1000, 990)]


def main_engine(*hours_left):
    return [
        by_hours("Main engine", f"{part} No.{cylinder}", title, 16_000, left)
        for cylinder, left in enumerate(hours_left, 1)
        for part, title in (
            ("Piston", "Overhaul"),
            ("Stuffing box", "Overhaul"),
            ("Cylinder cover", "Examine"),
        )
    ]


def sound_ship(**generators):
    """Three generators, of which `g1` to `g3` may be given, and a main engine."""
    sets = [generators.get(f"g{number}") or generator(number) for number in (1, 2, 3)]
    return [*sets[0], *sets[1], *sets[2], *main_engine(*[9000] * 6)]


def list_file(write, rows, vessel="Gannet", name="jobs", on=TODAY):
    """Each row's code is J and its place in `rows`."""
    text = io.StringIO()
    lines = [[vessel, unit, part, f"J{n}", *rest] for n, (unit, part, *rest) in enumerate(rows)]
    csv.writer(text).writerows([["Date updated:", on], HEADERS.split(","), *lines])
    return write(f"{vessel}-{name}.csv", text.getvalue())


def import_jobs(dss, write, rows, vessel="Gannet", name="jobs"):
    dss("import", list_file(write, rows, vessel, name))


def after(days):
    return ago(-days)


def later_list(write, rows, days, done=(), hours_a_day=12, vessel="Gannet"):
    """Her list so many days on. The rows that are in `done` were done on its day."""
    counter = COUNTER + hours_a_day * days

    def then(row):
        *job, last_done, last_hours, by_counter, remark = row
        if row in done:
            last_done, last_hours = after(days), by_counter and counter
        return [*job, last_done, last_hours, by_counter and counter, remark]

    return list_file(write, map(then, rows), vessel, f"day-{days}", after(days))


def code_of(rows, words):
    return next(f"J{n}" for n, row in enumerate(rows) if words in " ".join(map(str, row)))
