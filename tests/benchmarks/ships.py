"""Whole ships and fleets of real size."""

import datetime as dt
import time
from statistics import median

from dss.engine.running import Run
from dss.workspace.services import Services
from tests.benchmarks.editions import write_drop
from tests.benchmarks.measure import DSS, command, new_folder
from tests.benchmarks.product import TIMER
from tests.browser import Visitor, chromium, serving


def _seconds_to_choose(visitor, label, option):
    box = visitor.page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    visitor.page.get_by_role("option", name=option).first.hover()
    visitor.page.evaluate(TIMER)
    box.press("Enter")
    seconds = visitor.page.evaluate(
        "Promise.race([answered, new Promise((_, fail) => setTimeout(fail, 30000))])"
    )
    box.blur()
    visitor.settle()
    return seconds


def ship():
    """The example ship Dunlin: 4,000 jobs and three years of history, with two sisters."""
    folder = new_folder()
    command("import", "example:fleet", workspace=folder)
    Services(new_folder()).studies.simulate("example:pump3", Run(100))
    services = Services(folder)
    for label, days in (("first, with her estimates and the check", 30), ("again for other days", 29)):
        began = time.perf_counter()
        services.ships().evaluate("Dunlin", Run(), days)
        yield f"her risk, {label}: {time.perf_counter() - began:.2f} s"
    yield f"dss ship, as a new process: {command('ship', 'Dunlin', workspace=folder).seconds:.1f} s"
    controls = [
        ("ship?vessel=Dunlin&show=Risk", "Period", ["7 days", "90 days"]),
        (
            "ship?vessel=Dunlin&show=Risk",
            "What if these were out of service",
            ["Aux engine No.1", "Main LO pump No.1", "Fire pump No.1"],
        ),
        ("ship?vessel=Dunlin&show=Review", "Needed of the generators", ["2 needed", "3 needed", "1 needed"]),
    ]
    with serving([DSS], DSS_WORKSPACE=str(folder)) as address, chromium() as browser:
        visitor = Visitor(browser, address)
        for path, label, options in controls:
            visitor.open(path)
            visitor.sees("Loss of propulsion")
            times = [_seconds_to_choose(visitor, label, option) for option in options]
            yield f"'{label}': median {median(times):.2f} s, longest {max(times):.2f} s"


def _time_to_open(browser, address):
    """In a new browser profile, which has still to fetch and compile the scripts for charts and tables."""
    visitor = Visitor(browser, address)
    visitor.page.goto(address)
    visitor.until(lambda: visitor.runs.asked)
    began = time.perf_counter()
    visitor.page.get_by_text("Most at stake in the next 30 days").wait_for()
    to_the_list = time.perf_counter() - began
    visitor.settle()
    drawn = time.perf_counter() - began
    visitor.follow("Plugins")
    began = time.perf_counter()
    visitor.follow("Fleet")
    back = time.perf_counter() - began
    visitor.page.close()
    return f"the list in {to_the_list:.1f} s, all drawn in {drawn:.1f} s; from another page, {back:.1f} s"


def _drop_to_fleet_list(folder, paths):
    importing = command("import", *paths, workspace=folder)
    advising = command("fleet", workspace=folder)
    return (
        f"import {importing.seconds:.0f} s and {importing.megabytes:,.0f} MB; "
        f"dss fleet {advising.seconds:.0f} s and {advising.megabytes:,.0f} MB; "
        f"the database {(folder / 'fleet.duckdb').stat().st_size / 1e6:.0f} MB"
    )


def week(vessels=100):
    """A week's lists for a whole fleet, from the drop to the Fleet list, and then its page."""
    folder = new_folder()
    first_day = dt.date.today() - dt.timedelta(weeks=1)
    command("import", *write_drop(new_folder(), vessels, first_day, 0), workspace=folder)
    paths = write_drop(new_folder(), vessels, first_day, 1)
    yield f"{len(paths)} workbooks of {vessels} ships: {_drop_to_fleet_list(folder, paths)}"
    with serving([DSS], DSS_WORKSPACE=str(folder)) as address, chromium() as browser:
        yield f"their Fleet page, on a server just started: {_time_to_open(browser, address)}"
        yield f"and for the next visitor: {_time_to_open(browser, address)}"


def year(vessels=5):
    """The same week's drop, after one earlier edition and after a year of them."""
    first_day = dt.date.today() - dt.timedelta(weeks=52)
    drops = [write_drop(new_folder(), vessels, first_day, number) for number in range(53)]
    for earlier in (1, 52):
        folder = new_folder()
        for paths in drops[52 - earlier : 52]:
            command("import", *paths, workspace=folder)
        yield f"{vessels} ships, with {earlier} earlier lists: {_drop_to_fleet_list(folder, drops[52])}"


def first_answers():
    """On a machine that has never compiled the engine."""
    folder = new_folder()
    command("import", "example:fleet", workspace=folder)
    began = time.perf_counter()
    environment = {"DSS_WORKSPACE": str(folder), "NUMBA_CACHE_DIR": str(new_folder())}
    with serving([DSS], **environment) as address, chromium() as browser:
        visitor = Visitor(browser, address)
        for path, text in (
            ("equipment", "units of"),
            ("logs?logs=Records", "Export to Excel"),
            ("ship", "Loss of"),
        ):
            visitor.open(path)
            visitor.sees(text)
            yield f"'{path}' has answered {time.perf_counter() - began:.0f} s after dss serve"
