import math
from functools import partial

from dss import Workspace
from dss.analyses.fault_tree import solve
from dss.analyses.reliability import simulate
from dss.engine.build import build
from dss.engine.chunks import run_chunk
from dss.engine.running import Run
from dss.files import DATA
from dss.model.open_psa import read_open_psa
from tests.benchmarks.measure import best_seconds, command, new_folder
from tests.helpers import PUBLIC, example, exp, system

FOLDER = new_folder()
PLUGIN = """import dss
from scipy import stats
@dss.hookimpl
def dss_failure_models():
    make = lambda rate: stats.expon(scale=1 / rate)
    return [dss.FailureModel(name="tabulated", parameters=[dss.Parameter("rate")], distribution=make)]
"""


def ours(model, histories, workers=1):
    """Through the public API, in a newly opened workspace so that no result is remembered."""
    return Workspace(FOLDER).simulate(model, histories=histories, workers=workers)


def peers():
    from tests.benchmarks import peers

    for name, histories in (("pump3", 8_000_000), ("cool15", 1_600_000)):
        contenders = {
            "ship-dss": (lambda name, n: ours(f"example:{name}", n).unavailability.value, histories),
            "RePyability": (peers.with_repyability, histories // 16),
            "SimPy": (peers.with_simpy, histories // 400),
            "minimal loop": (peers.with_minimal_loop, histories),
        }
        exact = ours(f"example:{name}", histories)
        for label, (run, n) in contenders.items():
            error = math.sqrt(exact.unavailability_variance * (1 / n + 1 / histories))
            assert abs(run(name, n) - exact.unavailability.value) < 4 * error, f"{label} disagrees on {name}"
        seconds = best_seconds(*(partial(run, name, n) for run, n in contenders.values()), repeats=3)
        speeds = {label: n / each for (label, (_, n)), each in zip(contenders.items(), seconds, strict=True)}
        listed = ", ".join(f"{label} {speed:,.0f}" for label, speed in speeds.items())
        yield (
            f"{name}, histories a second: {listed}; {speeds['ship-dss'] / speeds['RePyability']:.1f} times "
            f"RePyability, and {speeds['ship-dss'] / speeds['minimal loop']:.2f} of the minimal loop"
        )


def scaling():
    for name, histories in (("pump3", 10_000_000), ("cool15", 2_000_000)):
        runs = [partial(ours, f"example:{name}", histories, workers) for workers in (1, 2)]
        assert runs[0]() == runs[1]()
        one, two = best_seconds(*runs, repeats=9)
        yield f"{name}: two threads are {one / two:.2f} times as fast as one, with identical results"

    (FOLDER / "plugins" / "tabulated.py").write_text(PLUGIN)
    text = (DATA / "models" / "cool15.toml").read_text()
    (FOLDER / "models" / "tabulated.toml").write_text(
        text.replace('"exponential", rate', '"tabulated", rate')
    )
    built_in, plugin = best_seconds(
        *(partial(ours, model, 1_500_000) for model in ("example:cool15", "tabulated"))
    )
    yield (
        f"cool15 with a plugin's tabulated lives costs {plugin / built_in:.2f} times the built-in closed form"
    )

    for hours, histories in ((720, 20_000), (100_000, 200)):
        programs = [
            build([system(example("tanker", mission_hours=hours, blocks={"line": {"count": n}}))], None)
            for n in (2, 20)
        ]
        runs = [partial(run_chunk, program, 1, 0, histories) for program in programs]
        small, large = (
            1e9 * each / run().events for each, run in zip(best_seconds(*runs), runs, strict=True)
        )
        yield (
            f"tanker over {hours:,} h, ns an event: {small:.0f} at 120 components, {large:.0f} at 1,200 "
            f"({large / small:.2f} times)"
        )

    few, many = (
        command("simulate", "example:pump3", "--histories", n, workspace=FOLDER)[1] for n in (10**6, 10**8)
    )
    yield f"peak memory: {few:.0f} MB at a million histories, {many:.0f} MB at a hundred million"


def cases():
    rare = partial(
        simulate, system(example("pump3", components={"pump": {"failure": exp(1e6)}})), Run(within=0.02)
    )
    found = rare().unreliability.value
    yield f"rare pump3: {found:.4g}, {found / 6.681e-8 - 1:+.1%} from exact, in {best_seconds(rare)[0]:.2f} s"
    one, two = best_seconds(*(partial(ours, "example:tank-f", 100_000, workers) for workers in (1, 2)))
    yield f"100,000 histories of tank-f: {two:.2f} s on two threads, {one:.2f} s on one"
    trees = {
        path.stem: best_seconds(lambda path=path: solve(read_open_psa(path.read_bytes())), repeats=1)[0]
        for path in PUBLIC.glob("fault-trees/*.xml")
    }
    yield "fault trees, s: " + (
        ", ".join(f"{name} {s:.2f}" for name, s in sorted(trees.items())) or "no public data"
    )
