import datetime as dt
import random
import time
from statistics import median

from dss.engine.running import Run
from dss.workspace.services import Services
from tests.benchmarks.measure import DSS, command, new_folder
from tests.benchmarks.product import TIMER
from tests.browser import Visitor, chromium, serving
from tests.ships import MOTOR_SHIP, numbered

MORE = {"Aux engine": 4, "Alternator": 4, "HFO purifier": 3, "Main air compressor": 3, "Aux boiler": 2}
MORE |= {"Ballast pump": 2, "ER supply fan": 4, "AC compressor": 2, "Bilge pump": 2, "Mooring winch": 5}
UNITS = numbered(MOTOR_SHIP | MORE)


def write_history(path, vessels, months=range(37)):
    """Synthetic: monthly services, an overhaul every two years, and a breakdown as often, for each unit."""
    start = dt.date.today() - dt.timedelta(1130)
    lines = ["Vessel,Component,Date Done,Job Class,Running Hours"]
    for vessel in range(vessels):
        for number, unit in enumerate(UNITS):
            rng = random.Random(f"{vessel} {unit}")
            kinds = ["Breakdown" if rng.random() < 1 / 24 else "Service" for _ in range(38)]
            for month in months:
                kind = "Overhaul" if (month + number + vessel) % 24 == 0 else kinds[month]
                day = start + dt.timedelta(30 * month)
                lines.append(f"Ship {vessel},{unit},{day},{kind},{5000 + 330 * month}")
    path.write_text("\n".join(lines))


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
    folder = new_folder()
    write_history(folder / "log.csv", 1)
    command("import", folder / "log.csv", workspace=folder)
    Services(new_folder()).studies.simulate("example:pump3", Run(100))
    services = Services(folder)
    for label, days in (("first, with her estimates and the check", 30), ("again for other days", 29)):
        began = time.perf_counter()
        services.ships().evaluate("Ship 0", Run(), days)
        yield f"a ship of {len(UNITS)} units, {label}: {time.perf_counter() - began:.2f} s"
    yield f"dss ship, as a new process: {command('ship', 'Ship 0', workspace=folder).seconds:.1f} s"
    controls = [
        ("ship?show=Risk", "Period", ["7 days", "90 days"]),
        (
            "ship?show=Risk",
            "What if these were out of service",
            ["Aux engine No.1", "ME LO pump No.1", "Fire pump No.1"],
        ),
        ("ship?show=Review", "Needed of the generators", ["1 needed", "3 needed", "4 needed"]),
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


def month():
    """A month's import, refit and advice for a whole fleet, and then its page."""
    for vessels in (10, 100):
        folder = new_folder()
        write_history(folder / "past.csv", vessels)
        write_history(folder / "month.csv", vessels, range(36, 38))
        command("import", folder / "past.csv", workspace=folder)
        importing = command("import", folder / "month.csv", workspace=folder).seconds
        advising = command("fleet", "--accept", workspace=folder)
        yield (
            f"{vessels} ships of {len(UNITS)} units: import {importing:.0f} s, "
            f"refit and advice {advising.seconds:.0f} s and {advising.megabytes:,.0f} MB"
        )
        with serving([DSS], DSS_WORKSPACE=str(folder)) as address, chromium() as browser:
            yield f"their Fleet page, on a server just started: {_time_to_open(browser, address)}"
            yield f"and for the next visitor: {_time_to_open(browser, address)}"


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
