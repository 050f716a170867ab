"""Writes 25 clients' updates and what real libraries make of them, and times those libraries.

    models.py D

The files are clients.npy, RULE.npy and round.npy in the current folder. It prints, as JSON, the
best seconds of each library, of `helly.check_step` on its output, and of `helly.verify`.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy
from flwr.server.strategy.aggregate import aggregate_krum
from scipy.stats import trim_mean

import helly

CLIENTS, FAULTS = 25, 5


def best(work: Callable[[], object]) -> float:
    """The best time of at least three calls, and up to nine in three seconds."""
    times: list[float] = []
    while len(times) < 3 or len(times) < 9 and sum(times) < 3:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    shape = (CLIENTS, int(sys.argv[1]))
    clients = numpy.random.default_rng(1).standard_normal(shape, dtype=numpy.float32)
    numpy.save("clients.npy", clients)
    rules = {
        "median": lambda: numpy.median(clients, axis=0),
        "trimmed-mean": lambda: trim_mean(clients, FAULTS / CLIENTS, axis=0),
        "krum": lambda: aggregate_krum([([row], 1) for row in clients], FAULTS, 0)[0],
    }
    seconds = {}
    for rule, aggregate in rules.items():
        output = aggregate()
        numpy.save(f"{rule}.npy", output)
        check = partial(helly.check_step, clients, output, rule=rule, t=FAULTS)
        assert check().ok
        verify = partial(helly.verify, json.loads(check().certificate()), clients, output=output)
        seconds[rule] = [best(aggregate), best(check), best(verify)]
    if shape[1] <= 10**6:
        numpy.save("round.npy", numpy.stack([clients, clients / 4]))
    print(json.dumps(seconds))


main()
