import datetime as dt
import json
import random
import subprocess
import sys
from functools import partial

from dss.engine.running import Run
from dss.files import DATA
from dss.workspace.services import Services
from tests.benchmarks.measure import DSS, best_seconds, command, new_folder
from tests.browser import Visitor, chromium, serving
from tests.helpers import example

HEADERS = "Vessel,Component,Equipment Type,Completion Date,Job Type,Running Hours,WO No,Remarks\n"


def commands():
    folder = new_folder()
    cold = command("simulate", "example:cooling", workspace=folder, NUMBA_CACHE_DIR=str(new_folder()))[0]
    yield f"dss simulate example:cooling with the first compile: {cold:.1f} s"
    for words in (["--help"], ["simulate", "example:cooling"]):
        times = sorted(command(*words, workspace=folder)[0] for _ in range(7))
        yield f"dss {' '.join(words)}: {times[3]:.2f} s (median of 7)"


def write_log(path, vessels, units, jobs):
    """Synthetic."""
    rng = random.Random(1)
    with path.open("w") as file:
        file.write(HEADERS)
        for vessel in range(vessels):
            for unit in range(units):
                hours = 0.0
                for job in range(jobs):
                    hours += rng.expovariate(1 / 800)
                    date = dt.date(2005, 1, 1) + dt.timedelta(hours / 20)
                    event, number = (
                        rng.choice(["Breakdown", "Overhaul", "Inspection"]),
                        f"{vessel}-{unit}-{job}",
                    )
                    file.write(
                        f"Ship {vessel},Pump "
                        f"{unit},centrifugal-pump,{date:%d/%m/%Y},{event},{hours:.1f},{number},job {number} "
                        "done\n"
                    )


def _seconds_to_load_as_text(folder):
    """By DuckDB alone, into a file, and likewise as a new process."""
    sql = "CREATE TABLE log AS FROM read_csv('log.csv', all_varchar = true)"
    script = f"import duckdb; duckdb.connect('plain.duckdb').execute({sql!r}).close()"
    work = partial(subprocess.run, [sys.executable, "-c", script], cwd=folder, check=True)
    return best_seconds(work, repeats=1)[0]


def logs():
    for vessels in (10, 100):
        folder = new_folder()
        write_log(folder / "log.csv", vessels, 100, 100)
        as_text = _seconds_to_load_as_text(folder)
        for again in ("", " again"):
            seconds, peak, printed = command("import", folder / "log.csv", "--json", workspace=folder)
            assert json.loads(printed)["duplicates" if again else "added"] == vessels * 10_000
            yield (
                f"import of {vessels * 10_000:,} rows{again}: {seconds:.1f} s, {peak:,.0f} MB; "
                f"{seconds / as_text:.1f} times DuckDB's {as_text:.1f} s"
            )


def fleet():
    """Of systems built by hand. `ships.week` has whole ships."""
    cooling = (DATA / "models" / "cooling.toml").read_text()
    for vessels in (10, 30):
        folder = new_folder()
        write_log(folder / "log.csv", vessels, 3, 30)
        command("import", folder / "log.csv", workspace=folder)
        for vessel in range(vessels):
            for system in range(10):
                text = cooling.replace("Example ferry", f"Ship {vessel}").replace(
                    "= 532", f"= {500 + system}"
                )
                (folder / "models" / f"{vessel}-{system}.toml").write_text(
                    text.replace("P1 = {", 'P1 = { unit = "Pump 1",')
                )
        for outcome in ("evaluated", "skipped"):
            seconds, _, printed = command("fleet", "--accept", "--json", workspace=folder)
            assert json.loads(printed)[outcome] == 10 * vessels
            yield f"{vessels} vessels of 10 systems, all {outcome}: {seconds:.1f} s"


_CONTROLS = {
    "voyage risk": ("components", "system", None, "Voyage, h", lambda model, n: model.mission_hours + n),
    "crew": ("components", "crew", "Try other values", "Safe manning, people", lambda model, n: 1 + n),
    "inspection": (
        "inspections",
        "inspection",
        "Try other values",
        "A breakdown takes, h",
        lambda model, n: 100 + n,
    ),
    "parts due": (
        "parts",
        "overhauls",
        "Try other limits",
        "Limit on the chance of failure",
        lambda model, n: 0.01 + n / 100,
    ),
    "least cost": (
        "overhauls",
        "overhauls",
        "Try other prices",
        "Price: overhaul parts",
        lambda model, n: 300 + n,
    ),
}


TIMER = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    let pressed;
    document.addEventListener('keydown', () => pressed = performance.now(), {capture: true, once: true});
    window.answered = new Promise(done => new MutationObserver(() => {
        if (app.dataset.testScriptState == 'notRunning') done((performance.now() - pressed) / 1000);
    }).observe(app, {attributeFilter: ['data-test-script-state']}));
}"""


def _answer_seconds(visitor, label, value):
    box = visitor.page.get_by_label(label, exact=True)
    box.fill(str(value))
    visitor.page.evaluate(TIMER)
    box.press("Enter")
    seconds = visitor.page.evaluate(
        "Promise.race([answered, new Promise((_, fail) => setTimeout(fail, 30000))])"
    )
    visitor.settle()
    return seconds


def dashboard():
    """From pressing Enter on a new value until the page has run, in Chromium on the same machine."""
    models = {path.stem: example(path.stem) for path in sorted((DATA / "models").glob("*.toml"))}
    with serving([DSS], DSS_WORKSPACE=str(new_folder())) as address, chromium() as browser:
        visitor = Visitor(browser, address)
        for title, (needs, page, fold, label, value) in _CONTROLS.items():
            times = {}
            for name, model in models.items():
                if getattr(model, needs):
                    visitor.open(f"{page}?model=example:{name}")
                    visitor.page.locator(".main-svg").first.wait_for()
                    if fold:
                        visitor.page.get_by_text(fold).click()
                    visitor.settle()
                    times[name] = sorted(_answer_seconds(visitor, label, value(model, n)) for n in (1, 2, 3))[
                        1
                    ]
            yield f"{title}, s: " + ", ".join(f"{name} {seconds:.2f}" for name, seconds in times.items())


def long_views():
    """The work behind the dashboard's views and switches that take longer than a control should."""
    services = Services(new_folder())
    services.studies.simulate("example:tanker", Run(100))
    for label, work in {
        "sensitivity of cooling": lambda: services.studies.sensitivity("example:cooling", Run()),
        "sensitivity of tanker": lambda: services.studies.sensitivity("example:tanker", Run()),
        "long run of tanker": lambda: services.studies.long_run("example:tanker", Run()),
        "fuel-service-tank to within 1%": lambda: services.studies.simulate(
            "example:fuel-service-tank", Run(within=0.01)
        ),
        "sweeps of the three pumps": lambda: services.studies.plan("example:pump-voyage", sweeps=Run()),
    }.items():
        yield f"{label}: {best_seconds(work, repeats=1)[0]:.1f} s"
