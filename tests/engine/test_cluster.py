import os
import shutil

import distributed
import psutil

from dss.analyses.reliability import simulate
from dss.engine.cluster import cluster
from dss.engine.running import Run
from tests.ships import numbered, take_aboard

MODEL = """format = 1
name = "With a plugin's family"
mission_hours = 5000
top = "A"
[components.A]
failure = { model = "mine", shape = 3, scale = 200 }
repair = { model = "fixed", hours = 9 }
"""


def test_a_cluster_equals_threads_without_the_plugin_and_with_a_worker_killed(
    dss, services, write, workspace
):
    dss("plugins", "new", "failure-model", "mine")
    write("workspace/models/mine.toml", MODEL)
    threaded = simulate(services.studies.system("mine"), Run(600_000))
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as local, distributed.Client(local) as client:
        before, killed = client.run(os.getpid), []

        def kill_one(share, doing):
            if share > 0.3 and not killed:
                killed.append(min(before.values()))
                psutil.Process(killed[0]).kill()

        with cluster(local.scheduler_address) as (executor, threads):
            spread = simulate(
                services.studies.system("mine"),
                Run(600_000, executor=executor, workers=threads, progress=kill_one),
            )
        assert killed and spread == threaded
        (row,) = dss("fleet", "--histories", 600_000, "--scheduler", local.scheduler_address)["systems"]
        assert row["unreliability"]["low"] == threaded.unreliability.low

        for vessel in ("Gannet", "Puffin"):
            take_aboard(dss, write, numbered({"Main engine": 1, "Aux engine": 2}), vessel)
        with distributed.get_task_stream(client) as stream:
            on_cluster = dss("fleet", "--histories", 600_000, "--scheduler", local.scheduler_address)
    assert stream.data and on_cluster["skipped"] == 1  # so the cluster's tasks were the ships'
    shutil.rmtree(workspace / "cache")
    on_threads = dss("fleet", "--histories", 600_000)
    assert len(on_cluster["ships"]) == 2
    assert (on_cluster["ships"], on_cluster["actions"]) == (on_threads["ships"], on_threads["actions"])
