#!/usr/bin/env python3
"""Prints an execution near that of a contraction hunt whose first round contracts even less.

    benches/polish.py worst.jsonl > polished.jsonl

A hunt ends near a peak, but seldom on it. This keeps the views of round 0 and which values are
equal, and moves the values with Nelder and Mead's method. It needs SciPy, and `helly` on the PATH.
Its own figures are floats, so ask `helly check` for that of the result.
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from scipy.optimize import minimize

# The ratio has ridges, on which a simplex stalls until it is started afresh.
STARTS = 5
EVALUATIONS_PER_START = 2_000

Point = tuple[float, ...]
Record = dict[str, Any]


def ask(command: str, points: Iterable[Point], *flags: str) -> Record:
    """What helly answers about these points, in floats."""
    rows = "\n".join(",".join(map(repr, point)) for point in points)
    arguments = ["helly", command, "-", "--float", "--json", *flags]
    return json.loads(subprocess.check_output(arguments, input=rows, text=True))


class Round:
    """The first round of a trace, with the coordinates of its distinct values left free."""

    def __init__(self, path: Path) -> None:
        self.header, *records = map(json.loads, path.read_text().splitlines())
        self.records = [record for record in records if record["round"] == 0]
        self.distinct = list(dict.fromkeys(tuple(record["value"]) for record in self.records))
        self.flags = [f"--{key}={self.header[key]}" for key in ("n", "t", "model", "rule")]
        self.flags.append(f"--inflated={json.dumps(self.header['inflated'])}")

    def play(self, coordinates: Sequence[float]) -> tuple[dict[int, Point], dict[int, Point]]:
        """The value of each process, and the output of each correct one."""
        d = self.header["d"]
        values = {}
        for record in self.records:
            start = d * self.distinct.index(tuple(record["value"]))
            values[record["process"]] = tuple(map(float, coordinates[start : start + d]))
        views = {r["process"]: tuple(r["view"]) for r in self.records if "view" in r}
        answers = {
            view: tuple(ask("step", (values[sender] for sender in view), *self.flags)["value"])
            for view in set(views.values())
        }
        return values, {process: answers[view] for process, view in views.items()}

    def ratio(self, coordinates: Sequence[float]) -> float:
        """The radius of the outputs over that of the correct values."""
        values, outputs = self.play(coordinates)
        before = ask("meb", (values[process] for process in outputs))["radius"]
        return ask("meb", outputs.values())["radius"] / before

    def trace(self, coordinates: Sequence[float]) -> list[Record]:
        values, outputs = self.play(coordinates)
        sent = [{**record, "value": values[record["process"]]} for record in self.records]
        later = [{"round": 1, "process": p, "value": value} for p, value in outputs.items()]
        return [self.header, *sent, *later]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    first = Round(Path(sys.argv[1]))
    coordinates = [x for point in first.distinct for x in point]
    options = {"maxfev": EVALUATIONS_PER_START, "adaptive": True, "xatol": 0, "fatol": 0}
    for _ in range(STARTS):
        best = minimize(
            lambda moved: -first.ratio(moved), coordinates, method="Nelder-Mead", options=options
        )
        coordinates = best.x
        print(f"ratio {-best.fun:.6f}", file=sys.stderr)
    for record in first.trace(coordinates):
        print(json.dumps(record, separators=(",", ":")))


if __name__ == "__main__":
    main()
