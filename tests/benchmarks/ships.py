import datetime as dt
import random
import time
from statistics import median

from dss.engine.running import Run
from dss.workspace.desk import Desk
from tests.benchmarks.measure import DSS, command, new_folder
from tests.benchmarks.product import TIMER
from tests.browser import Visitor, chromium, serving
from tests.ships import MOTOR_SHIP, numbered

MORE = {"Aux engine": 4, "Alternator": 4, "HFO purifier": 3, "Main air compressor": 3, "Aux boiler": 2}
MORE |= {"Ballast pump": 2, "ER supply fan": 4, "AC compressor": 2, "Bilge pump": 2, "Mooring winch": 5}
UNITS = numbered(MOTOR_SHIP | MORE)


def write_history(path, vessels):
    """Synthetic: three years of monthly services, with a breakdown every two years for each unit."""
    luck = random.Random(1)
    start = dt.date.today() - dt.timedelta(1100)
    lines = ["Vessel,Component,Date Done,Job Class,Running Hours"]
    for vessel in range(vessels):
        for unit in UNITS:
            for day in range(0, 1096, 30):
                kind = "Breakdown" if luck.random() < 1 / 24 else "Service"
                lines.append(f"Ship {vessel},{unit},{start + dt.timedelta(day)},{kind},{5000 + 11 * day}")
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
    Desk(new_folder()).simulate("example:pump3", Run(100))
    desk = Desk(folder)
    for label, days in (("first, with her estimates and the check", 30), ("again for other days", 29)):
        began = time.perf_counter()
        desk.ships().evaluate("Ship 0", Run(), days)
        yield f"a ship of {len(UNITS)} units, {label}: {time.perf_counter() - began:.2f} s"
    yield f"dss ship, as a new process: {command('ship', 'Ship 0', workspace=folder)[0]:.1f} s"
    controls = [
        ("ship", "Period", ["7 days", "90 days"]),
        (
            "ship",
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
