"""Repeated work on a Dask cluster of our own, on loopback, whose worker has no Tectoscope."""

import contextlib
import json
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from qgis.core import QgsSettings

from support.layers import Feedback, Refused, memory_layer, run, start_qgis
from support.samples import catalogue
from tectoscope.processing_provider.settings import SCHEDULER

CLUSTER = """
import json, sys
from distributed import LocalCluster
cluster = LocalCluster(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp",
                       host="127.0.0.1", dashboard_address=None,
                       scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})
print(cluster.scheduler_address, flush=True)
for line in sys.stdin:
    print(cluster.scheduler.n_tasks, flush=True)
"""
RUNS = {
    "faults": ({"STABILITY_RUNS": 4, "SUBSETS": 2, "FAULTS": "memory:"}, "FAULTS", "stability"),
    "decluster": ({"RESHUFFLES": 20}, "OUTPUT", "nn_log_alpha"),
    "stress": ({"BOOTSTRAPS": 200}, "OUTPUT", "shmax_confidence"),
}


@contextlib.contextmanager
def scheduler_set(address):
    start_qgis()
    QgsSettings().setValue(key := f"Processing/Configuration/{SCHEDULER}", address)
    try:
        yield
    finally:
        QgsSettings().remove(key)


@pytest.fixture
def cluster(tmp_path):
    process = subprocess.Popen(
        [sys.executable, "-c", CLUSTER],
        cwd=tmp_path,
        text=True,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    process.address = process.stdout.readline().strip()
    assert process.address.startswith("tcp://127.0.0.1:")
    yield process
    process.kill()
    process.communicate()


def tasks_done(cluster):
    print(file=cluster.stdin, flush=True)
    return json.loads(cluster.stdout.readline())


def test_a_cluster_gives_the_same_results_and_a_stopped_one_a_clear_error(cluster):
    layer = memory_layer(catalogue(600))
    for name, (settings, output, field) in RUNS.items():
        expected, before = run(name, INPUT=layer, **settings).table(output), tasks_done(cluster)
        with scheduler_set(cluster.address):
            found = run(name, INPUT=layer, **settings).table(output)
        np.testing.assert_array_equal(found[field], expected[field])
        assert tasks_done(cluster) > before

    cluster.kill()
    cluster.wait()
    with scheduler_set(cluster.address):
        with pytest.raises(
            Refused, match=f"{cluster.address} cannot be reached. Start it, or clear"
        ):
            run("stress", INPUT=layer)
        assert run("stress", INPUT=layer, BOOTSTRAPS=0)["TENSOR_COUNT"] == 1


def test_a_scheduler_that_stops_during_a_run_gives_a_clear_error(cluster):
    def stop():
        while not tasks_done(cluster):
            time.sleep(0.05)
        cluster.kill()

    threading.Thread(target=stop, daemon=True).start()
    with scheduler_set(cluster.address), pytest.raises(Refused, match=r"scheduler at .* was lost"):
        run("stress", Feedback(), INPUT=memory_layer(catalogue()), BOOTSTRAPS=500_000)
