"""Installs the product in a new environment outside the checkout, makes that read-only, and uses it.

python -m tests.installed [wheel] [git]
"""

import datetime as dt
import json
import os
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

from uv import find_uv_bin

from tests.browser import Visitor, chromium, serving

ROOT = Path(__file__).parent.parent
NEXT_WEEK = f"""Date updated:,{dt.date.today()}
Schiff,Komponente,Tätigkeit,Intervall,Zuletzt erledigt
Dunlin,Ankerwinde,Schmieren,3 Monate,{dt.date.today()}
"""
"""A synthetic list in German, so that the language packs must be in the wheel too."""


def uv(*words):
    subprocess.run([find_uv_bin(), "--quiet", *map(str, words)], check=True, cwd=ROOT)


def install(source, folder):
    """With the locked versions, so that the check does not change when a library does."""
    uv("venv", "--python", sys.executable, folder / "env")
    uv("export", "--frozen", "--no-emit-project", "--no-dev", "--no-hashes", "-o", folder / "versions.txt")
    package = f"ship-dss @ git+{ROOT.as_uri()}"
    if source == "wheel":
        uv("build", "--wheel", "--out-dir", folder)
        (package,) = folder.glob("*.whl")
    uv(
        "pip",
        "install",
        "--python",
        folder / "env",
        "--link-mode",
        "copy",
        "--constraints",
        folder / "versions.txt",
        package,
    )
    return folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "dss"


def lock_folders(environment):
    """Returns what to put before a command. Root ignores file modes unless it gives up that power."""
    for path in [environment, *environment.rglob("*")]:
        if not path.is_symlink():
            path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if is_root else []


def check(source):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program = install(source, folder)
        command = [*lock_folders(folder / "env"), str(program)]
        before = set((folder / "env").rglob("*"))
        environment = {"DSS_WORKSPACE": str(folder / "workspace"), "XDG_CACHE_HOME": str(folder / "cache")}

        def dss(*words):
            done = subprocess.run(
                [*command, *words, "--json"],
                capture_output=True,
                text=True,
                cwd=folder,
                env=os.environ | environment,
            )
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout), done.stderr

        assert dss("import", "example:fleet")[0]["jobs"] > 0
        ship, said = dss("ship", "Dunlin", "--on", "2026-11-30", "--accept")
        assert ship["actions"] and all(each["risk"]["low"] > 0 for each in ship["functions"][:2])
        assert "Compiling" in said
        (folder / "next.csv").write_text(NEXT_WEEK, encoding="utf-8")
        assert dss("import", "next.csv")[0]["jobs"] == 1
        assert "Dunlin" not in dss("week")[0]["missing"]
        dss("decide", "Dunlin", ship["actions"][0]["id"], "done", "--on", "2026-11-30")
        assert len(dss("decisions")[0]["decisions"]) == 1
        (report,) = dss("report", "Dunlin")[0]["reports"]
        assert "What to do" in (folder / report["html"]).read_text(encoding="utf-8")
        assert (folder / report["pdf"]).read_bytes().startswith(b"%PDF")
        cooling, said = dss("simulate", "example:cooling")
        assert abs(cooling["unreliability"]["value"] - 0.0347) < 0.002 and "Compiling" not in said
        assert dss("trend", "--type", "Aux engine")[0]["mean_cumulative_failures"]
        assert len(dss("plugins", "new", "system-template", "mine")[0]["files"]) == 2
        with serving(command, **environment) as address, chromium() as browser:
            assert browser, "no Chromium was found on PATH"
            visitor = Visitor(browser, address)
            visitor.open("ship?vessel=Dunlin")
            visitor.sees("Loss of propulsion")
            visitor.view("Risk")
            # The hull is drawn by a script that the wheel must carry.
            visitor.page.locator(".hull .tile").first.wait_for()
        assert set((folder / "env").rglob("*")) == before, "something was written into the installation"
    print(
        f"Installed from {source}: import, advice, the week, a decision, the report and the Ship page work."
    )


if __name__ == "__main__":
    for each in sys.argv[1:] or ("wheel", "git"):
        check(each)
