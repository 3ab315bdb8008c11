import functools
import itertools
import os
import signal
import sys
import threading
import time
from fractions import Fraction

import numpy
import pytest

import schedlab
from schedlab import Instance, Job, Placement, Supply

# The order 0, 1 waits for the supply, and gives 5 + 6. The order 1, 0 gives 1 + 5.
TWO_JOBS = Instance("sum-c", [Job(3, a=1), Job(1)], [Supply(2, 1)])


def lpt(instance):
    return sorted(range(len(instance.jobs)), key=lambda j: -instance.jobs[j].p)


def test_exact_agrees_with_an_enumeration_in_python():
    def value(instance, order):
        clock, used, total = 0, 0, 0
        for job in (instance.jobs[j] for j in order):
            used += job.a[0]
            arrived = itertools.accumulate(supply.amounts[0] for supply in instance.supplies)
            clock = max(clock, next(s.time for s, stock in zip(instance.supplies, arrived) if stock >= used)) + job.p
            total += job.w * clock
        return total

    for replicate in range(10):
        instance = schedlab.generate("random", jobs=6, replicate=replicate)
        optimum = min(value(instance, order) for order in itertools.permutations(range(6)))
        exact, mine = schedlab.solve(instance, "exact", time_limit="5s"), schedlab.solve(instance, lpt)
        assert (exact.status, exact.objective, type(exact.objective)) == ("optimal", optimum, Fraction)
        assert (mine.algorithm, mine.ratio) == ("my-lpt", Fraction(value(instance, lpt(instance)), optimum))
        assert schedlab.check(instance, exact.schedule) == optimum


@pytest.mark.parametrize(
    "answer",
    [
        [1, 0],
        (1, 0),
        range(1, -1, -1),
        iter([1, 0]),
        numpy.argsort([5, 2]),
        [Placement(1, start=0), Placement(0, start=Fraction(2))],
        [{"job": 1, "start": 0}, {"job": numpy.int64(0), "start": 2.0}],
        {"order": numpy.array([1, 0])},
    ],
)
def test_a_function_answers_with_an_order_or_a_schedule(answer):
    run = schedlab.solve(TWO_JOBS, lambda _: answer)
    assert (run.status, run.objective, run.findings) == ("feasible", 6, [])


@pytest.mark.parametrize(
    ("answer", "status", "cause"),
    [
        (None, "failed", "it returned None, which is not an order"),
        ("10", "failed", "it returned '10'"),
        ({0, 1}, "failed", "it returned {0, 1}"),
        ([1.0, 0.0], "failed", "a list with 1.0"),
        ([True, False], "failed", "a list with True"),
        (TWO_JOBS.jobs, "failed", "a list with Job("),
        ({"oder": [1, 0]}, "failed", "neither a `schedule` nor an `order`"),
        ({"order": object()}, "failed", "is of no use here"),
        ([-1, 0], "failed", "-1"),
        ([10**30, 0], "failed", "1000000"),
        ([1, 1], "invalid", "job 1"),
        ([], "invalid", "job 0"),
        ([Placement(1, 0), Placement(0, 1)], "invalid", "job 0"),
    ],
)
def test_nonsense_is_one_bad_run(answer, status, cause):
    run = schedlab.solve(TWO_JOBS, lambda _: answer)
    assert (run.status, run.objective, run.optimum, len(run.findings)) == (status, None, 6, 1)
    assert cause in run.message


def test_an_exception_is_a_failed_run_with_its_traceback():
    def divides(instance):
        return [instance.jobs[0].p / 0]

    run = schedlab.solve(TWO_JOBS, divides)
    assert run.status == "failed" and ", in call" not in run.message
    assert "in divides" in run.message and run.message.endswith("ZeroDivisionError: division by zero")
    assert schedlab.solve(TWO_JOBS, lambda _: sys.exit(3)).message.endswith("SystemExit: 3")


def test_its_claims_are_checked_and_its_counters_kept():
    answer = {"order": [0, 1], "status": "optimal", "counters": {"nodes": 3, "gap": 0.5}}
    run = schedlab.solve(TWO_JOBS, lambda _: answer)
    assert (run.status, run.ratio, run.counters) == ("feasible", Fraction(11, 6), {"nodes": 3, "gap": 0.5})
    assert "claims the lower bound 11" in run.findings[0]


def test_it_gets_the_seed_and_the_time_limit_if_it_asks_for_them():
    def asks(instance, seed, time_limit):
        return {"order": [1, 0], "message": f"{seed} {time_limit}"}

    assert schedlab.solve(TWO_JOBS, asks, seed=7, time_limit="2m").message == "7 120.0"
    assert schedlab.solve(TWO_JOBS, functools.partial(asks, seed=1), seed=7).message == "1 10.0"


def test_an_endless_function_is_interrupted_even_if_it_catches_that_once():
    def endless(instance):
        try:
            while True:
                pass
        except BaseException:
            while True:
                pass

    run = schedlab.solve(TWO_JOBS, endless, time_limit=0.01)
    assert (run.status, run.stopped_by) == ("timeout", "time")
    late = schedlab.solve(TWO_JOBS, lambda _: time.sleep(0.05) or [1, 0], time_limit=0.01)
    assert (late.objective, late.stopped_by) == (6, "time")


def test_a_function_runs_on_the_callers_thread_and_may_call_the_package():
    def nested(instance):
        assert threading.current_thread() is threading.main_thread()
        return schedlab.solve(instance, lambda inner: schedlab.solve(inner).schedule).schedule

    assert schedlab.solve(TWO_JOBS, nested).objective == 6


@pytest.fixture
def ctrl_c_raises():
    """A script starts its background jobs with Ctrl-C ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize("algorithm", ["lpt", lpt, lambda _: time.sleep(600)])
def test_ctrl_c_ends_a_hunt(algorithm):
    # The timer's thread can run only if the hunt leaves it the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        schedlab.hunt(algorithm, time_limit="1h")
    assert schedlab.solve(TWO_JOBS).objective == 6


def test_cbc_runs_in_a_process_of_its_own():
    instance = schedlab.generate("thesis", jobs=8)
    before = os.times().children_user + os.times().children_system
    run = schedlab.solve(instance, "branch-and-cut")
    assert (run.status, run.ratio) == ("optimal", 1)
    assert os.times().children_user + os.times().children_system > before
