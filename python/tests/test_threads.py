import multiprocessing
import signal
import threading

import numpy as np
import pytest

import helly


@pytest.fixture
def ctrl_c_raises():
    # A shell's background job starts with SIGINT ignored, and Python then installs no handler.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize(
    "call",
    [
        lambda: helly.hunt(n=7, t=2, budget=10**12),
        lambda: helly.run(n=40, t=13, d=40, inflated=True, rounds=1, budget=10**15),
        lambda: helly.assert_rule(np.ravel, rule="median", n=1, t=0, budget=10**12),
    ],
)
def test_an_endless_call_lets_other_threads_run_and_answers_ctrl_c(call):
    main = threading.main_thread().ident
    timer = threading.Timer(0.2, signal.pthread_kill, [main, signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert helly.meb([[0], [2]]).radius_squared == 1


def test_a_rule_runs_on_the_callers_thread_and_may_call_helly():
    def rule(values):
        assert threading.current_thread() is threading.main_thread()
        return helly.step(values, rule="median", t=1)

    assert helly.run(rule, rule="median", model="server", n=5, t=1, rounds=2).ok


def radius_squared(points):
    return helly.meb(points).radius_squared


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_work():
    points = np.eye(3, 1000)
    expected = radius_squared(points)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(radius_squared, [points]) == expected
