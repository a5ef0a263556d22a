import threading
import time

import pytest
from threadpoolctl import threadpool_info

from geointerp.numerics.threads import each_in_parallel, in_parallel, using_threads


@pytest.mark.parametrize("count", [1, 3])
def test_nested_work_stays_within_the_threads_asked_for(count):
    def inner(_):
        time.sleep(0.002)
        return threading.get_ident()

    with using_threads(count):
        used = {ident for idents in in_parallel(lambda _: in_parallel(inner, range(5)), range(12)) for ident in idents}
        assert {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"} == {1}
    assert len(used) == count


def test_work_in_flight_is_bounded():
    started = []
    with using_threads(2):
        results = each_in_parallel(started.append, range(1000))
        next(results)
        results.close()
    assert len(started) <= 5
