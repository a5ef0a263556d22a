"""Run a job's batches on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from typing import Any, TypeVar
from uuid import uuid4

from geointerp import feedback
from geointerp._version import __version__
from geointerp.errors import GeointerpError, InputError
from geointerp.numerics.threads import using_threads
from geointerp.remedies import calling, current_caller, option
from geointerp.silence import silenced

_T = TypeVar("_T")
_R = TypeVar("_R")
CONNECT_SECONDS = 5
WORKER_SECONDS = 30
_IN_FLIGHT_PER_THREAD = 3


def connect(scheduler: Any, stack: ExitStack) -> Any:
    """Return a Client for an address, which ``stack`` closes; or the caller's own Client, which stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"{option('scheduler')} needs Dask. Add it to geointerp's environment with: "
            'pip install "dask[distributed]"'
        ) from None
    if isinstance(scheduler, Client):
        return scheduler
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(
            f"The scheduler is an address such as tcp://127.0.0.1:8786, or a Client; not {scheduler!r:.60}."
        )
    try:
        return stack.enter_context(Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False))
    except (OSError, ValueError, TimeoutError):
        raise InputError(
            f"No Dask scheduler answered at {scheduler} within {CONNECT_SECONDS} seconds. "
            "Start one with 'dask scheduler', and check the address and the port."
        ) from None


def on_cluster(job: Callable[[_T], _R], batches: Iterable[_T], client: Any) -> Iterator[_R]:
    """Yield ``job(batch)`` in order. The job is sent once, and a bounded number of batches is in flight."""
    from distributed.comm import CommClosedError

    pending: deque[Any] = deque()
    try:
        threads = _worker_threads(client)
        with silenced(message="Sending large graph"):
            # As a task's argument the job stays with the scheduler, which can hand it out again if workers die.
            # Scattered data, which Dask suggests for anything this large, would be lost with them.
            model = client.submit(
                _unpack, _Parcel((job, current_caller())), __version__, key=f"geointerp-model-{uuid4().hex}"
            )
        for batch in batches:
            pending.append(client.submit(_run, model, _Parcel(batch), key=f"geointerp-tile-{uuid4().hex}"))
            if len(pending) >= _IN_FLIGHT_PER_THREAD * threads:
                yield _result(pending.popleft(), client)
        while pending:
            yield _result(pending.popleft(), client)
    except GeointerpError:
        raise
    except (CommClosedError, OSError) as error:
        raise GeointerpError(f"Lost the connection to the Dask scheduler ({error}).") from error
    except Exception as error:
        raise GeointerpError(
            f"The Dask cluster failed: {type(error).__name__}: {str(error)[:300]} "
            f"The scheduler and every worker need geointerp {__version__}, and workers need memory for the samples."
        ) from error
    finally:
        with suppress(Exception):
            client.cancel(list(pending))


def _worker_threads(client: Any) -> int:
    deadline = time.monotonic() + WORKER_SECONDS
    while not (threads := sum(client.nthreads().values())):
        if deadline - time.monotonic() > WORKER_SECONDS - 0.25:
            feedback.status("Waiting for a Dask worker.")
        if time.monotonic() > deadline:
            raise GeointerpError(
                f"The Dask scheduler has had no worker for {WORKER_SECONDS} seconds. Start one with 'dask worker'."
            )
        time.sleep(0.25)
    return threads


def _result(future: Any, client: Any) -> Any:
    while True:
        try:
            return future.result(timeout=2).content
        except TimeoutError:
            _worker_threads(client)


class _Parcel:
    """Keeps Dask from searching through a value for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unpack(job: _Parcel, version: str) -> _Parcel:
    if version != __version__:
        raise GeointerpError(
            f"A Dask worker has geointerp {__version__}, and this is {version}. Install the same on all."
        )
    return job


def _run(job: _Parcel, batch: _Parcel) -> _Parcel:
    # Dask already runs a task on each of the worker's cores.
    work, caller = job.content
    with using_threads(1), calling(caller):
        return _Parcel(work(batch.content))
