"""A real scheduler and real worker processes, on the loopback address."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest
from distributed import Client

import geointerp
from geointerp import GeointerpError, InputError, feedback
from geointerp.core import cluster


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, a function that starts a worker in a folder of its own, and the scheduler's process."""
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        address = free_address()
        scheduler = start("scheduler", "--host", "127.0.0.1", "--port", address.rpartition(":")[2])
        Client(address, timeout=60, set_as_default=False).close()
        yield (
            address,
            lambda: start("worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny"),
            scheduler,
        )


class Saboteur(feedback.Listener):
    def __init__(self, act):
        self.act = act

    def progress(self, label, done, total):
        if label == "Mapping" and done > total / 5 and self.act:
            self.act, act = None, self.act
            act()


@pytest.fixture
def job(sample_layers):
    def run(**options):
        layers = {"mask": sample_layers / "meuse_outline.gpkg", "covariate": sample_layers / "meuse_river_distance.tif"}
        return geointerp.interpolate(
            sample_layers / "meuse.gpkg",
            "zinc",
            method="kriging",
            transform="log",
            neighbors=16,
            cell_size=2.5,
            **layers,
            **options,
        )

    return run


def test_the_cluster_gives_the_same_map_even_if_a_worker_is_killed(dask, job):
    address, start_worker, _ = dask
    workers, alone = [start_worker(), start_worker()], job()
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2)
        whole = job(scheduler=client)
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count > 0).values())
    with feedback.listening(Saboteur(workers[0].kill)):
        survived = job(scheduler=address)
    assert workers[0].wait() != 0
    for surface in (whole, survived):
        np.testing.assert_array_equal([surface.estimate, surface.std_error], [alone.estimate, alone.std_error])


def test_the_automatic_method_travels_too(dask, meuse):
    address, start_worker, _ = dask
    start_worker()
    here, there = (
        geointerp.interpolate(meuse, "zinc", no_validation=True, max_distance=300, scheduler=each)
        for each in (None, address)
    )
    np.testing.assert_array_equal(here.std_error, there.std_error)


def test_a_cluster_that_is_empty_or_lost_ends_in_a_clear_error(dask, job, monkeypatch, tmp_path):
    address, start_worker, scheduler = dask
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "WORKER_SECONDS", 0.5)
        with pytest.raises(GeointerpError, match="no worker"):
            job(scheduler=address)
    start_worker()
    with feedback.listening(Saboteur(scheduler.kill)), pytest.raises(GeointerpError, match="Dask"):
        job(scheduler=address, output=tmp_path / "out.tif")
    assert not list(tmp_path.glob("*out.tif*"))


def test_an_unreachable_scheduler_is_named(job, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with pytest.raises(InputError, match="No Dask scheduler answered"):
        job(scheduler=free_address())
