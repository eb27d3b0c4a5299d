import ast
import math
import os
import subprocess
import sys

import pytest
from scipy import stats

import dss as package
from dss.errors import InputError
from dss.estimate import Estimate
from dss.registry.loading import HOOKS
from dss.workspace import plugin_kit
from tests.helpers import ROOT, agrees

HEAD = 'format = 1\nname = "Mine"\nmission_hours = 100\n'


def test_every_hook_has_a_template_and_docs():
    assert sorted(plugin_kit.KINDS.values()) == sorted(HOOKS)
    manual = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    assert all(f"def {hook}():" in manual for hook in HOOKS)


def test_the_built_in_plugins_keep_their_contracts(dss):
    assert len(dss("plugins", "check")["plugins"]) == 8


def test_the_core_names_no_distribution_equipment_or_policy(services):
    names = {
        item.name for item in services.folder.catalog.items.values() if not isinstance(item, package.Advisor)
    }
    for path in (ROOT / "dss").rglob("*.py"):
        constants = {
            node.value
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Constant)
        }
        # Open-PSA has an element of that name.
        assert constants & names <= ({"exponential"} if path.name == "open_psa.py" else set()), path


def test_the_public_names_are_those_promised():
    descriptions = (
        "Action Advisor Answer Estimate Practice ShipView "
        "ComponentType CostModel FailureModel JobType LogFormat Move OverhaulPolicy Parameter PowerLaw "
        "ProcessModel RepairPolicy State SystemTemplate UnitGroup Variable"
    )
    assert {getattr(package, name).__name__ for name in package.__all__ if name != "hookimpl"} == {
        *descriptions.split(),
        "InputError",
        "Workspace",
    }


def test_generated_plugins_load_and_their_tests_pass(dss, workspace):
    for kind in plugin_kit.KINDS:
        (source, _) = dss("plugins", "new", kind, f"my-{kind}")["files"]
        assert list(dss("plugins", "check", source)["plugins"][0]["provides"].values()) == [[f"my-{kind}"]]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", workspace / "plugins"], capture_output=True, text=True
    )
    assert "9 passed" in done.stdout


def test_a_generated_package_installed_with_pip_is_found_and_used(dss, write, tmp_path):
    dss("plugins", "new", "component-type", "bilge-pump", "--package")
    dss("plugins", "check", "dss-plugin-bilge-pump")
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-build-isolation",
            "--no-index",
            "--target",
            "site",
            "./dss-plugin-bilge-pump",
        ],
        check=True,
    )
    write("mine.toml", HEAD + 'top = "P"\ncomponents.P.type = "bilge-pump"')
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-m", "dss", "tree", "mine.toml"], capture_output=True, text=True, env=environment
    )
    assert f"{100 * -math.expm1(-100 / 8000):.2f}%" in done.stdout


def test_a_plugins_family_is_simulated_and_fitted(dss, write):
    dss("plugins", "new", "failure-model", "log-logistic")
    path = write(
        "mine.toml",
        HEAD + 'top = "P"\ncomponents.P.failure = { model = "log-logistic", shape = 3, scale = 200 }',
    )
    agrees(Estimate(**dss("simulate", path)["unreliability"]), 1 / 9)
    lives = stats.fisk.rvs(3, scale=200, size=60, random_state=1)
    table = write("lives.csv", "hours,event\n" + "".join(f"{life},failure\n" for life in lives))
    shape, _, scale = stats.fisk.fit(lives, floc=0)
    fits = {fit["model"]: fit["parameters"] for fit in dss("fit", "--lives", table)["fits"]}
    assert fits["log-logistic"] == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)


def test_a_process_that_is_not_a_tank_matches_its_closed_form(dss, write):
    dss("plugins", "new", "process-model", "heat")
    fan = 'components.fan = { type = "active", failure = { model = "exponential", mean = 150 } }\n'
    path = write(
        "heat.toml",
        HEAD
        + fan
        + '[process]\nmodel = "heat"\ncooler = "fan"\ncool = 40\nhot = 140\ntrip = 90\nlag_hours = 30',
    )
    warming = 30 * math.log(100 / 50)
    agrees(Estimate(**dss("simulate", path)["modes"]["overheating"]), 1 - math.exp(-(100 - warming) / 150))
    assert dss("trace", path, "--mean", "--set", "mission_hours=200")["events"][-1]["hours"] == pytest.approx(
        150 + warming
    )


def test_a_new_behaviour_needs_only_a_state_table(dss, write):
    states = """format = 1
[component_types.latch]
source = "Synthetic"
states.open = { moves = [{ to = "held", when = { command = true } }], fails_to = "broken" }
states.held = { output = {}, fails_to = "broken" }
states.broken = { repaired_to = "open" }
"""
    write("workspace/plugins/latch.toml", states)
    network = (
        '[network]\noutputs = ["L"]\nsignals.go = false\nevents = [{ hours = 10, set.go = true }, { hours '
        "= 20, set.go = false }]"
    )
    path = write("latch.toml", HEAD + 'components.L = { type = "latch", command = "go" }\n' + network)
    assert dss("simulate", path, "--histories", 5)["downtime_hours"]["value"] == 10


def test_a_cost_line_and_a_log_format_are_used(dss, write):
    dss("plugins", "new", "cost-model", "food")
    dss("plugins", "new", "log-format", "norwegian")
    level = dss("staff", "example:cooling", "--histories", 100, "--set", "costs.add=['food']")["levels"][1]
    assert level["staff_cost"] == pytest.approx(43_225 + 2 * 532 / 24 * 12)
    assert dss("import", write("logg.csv", "Utstyr;Dato;Jobbtype\nPumpe;2021-01-01;Havari"))["added"] == 1


HOOK = "import dss\n@dss.hookimpl\ndef "


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import nowhere", "ModuleNotFoundError"),
        ("print('noise'); raise SystemExit(3)", "SystemExit"),
        ("def (", "SyntaxError"),
        ("x = 1", "provides nothing"),
        (HOOK + "dss_failure_model(): return []", "Did you mean 'dss_failure_models'?"),
        (HOOK + "dss_failure_models(extra): return []", "extra"),
        (HOOK + "dss_cost_models(): return [42]", "must return a list of dss.CostModel"),
        (
            HOOK + "dss_repair_policies(): return [dss.RepairPolicy(name='First Come', rank=max)]",
            "already in use",
        ),
        (
            HOOK + "dss_repair_policies(): return [dss.RepairPolicy(name='x', age_kept=lambda s: 7)]",
            "from 0 to 1",
        ),
        (
            HOOK
            + (
                "dss_component_types(): return [dss.ComponentType(name='x', source='s', failure={'model': "
                "'exponential', 'rate': -1})]"
            ),
            "must be above 0",
        ),
    ],
)
def test_a_bad_plugin_is_set_aside_and_the_rest_works(dss, write, source, reason):
    path = write("workspace/plugins/bad.py", source)
    assert reason in dss("plugins", "list")["plugins"][-1]["problem"]
    assert reason in dss.refuses("plugins", "check", path)
    assert dss("tree", "example:cooling")["cut_set_count"] == 13
    assert "'bad.py', which was set aside" in dss.refuses(
        "tree", "example:cooling", "--set", "components.P1.type=x"
    )


def test_code_cannot_come_in_as_a_toml_plugin(services, tmp_path):
    with pytest.raises(InputError, match="not valid TOML"):
        plugin_kit.add_toml_plugin(services.folder, "x.py", b"open('ran', 'w')")
    assert not (tmp_path / "ran").exists() and not list(services.folder.plugins.iterdir())
