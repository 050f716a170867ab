#!/usr/bin/env python3
"""Prints the execution of inflated, synchronous `deepest` that drifts the farthest, as far as is known.

    benches/drift.py > certificates/worst/validity-sync-inflated.jsonl

`docs/results/worst-cases.md` explains the construction. All but two correct processes hold one
point p on the first axis. The two hold the ends of a chord across that axis, which is a diameter
of the correct values' ball B(C, R).
"""

import json
import math
from dataclasses import dataclass

N, T, ROUNDS = 19, 6, 14
CORRECT = N - T
LAMBDA_SQUARED = 3 / 2
# Rounding must not push an output over the edge of the region that it can reach.
MARGIN = 1 - 1e-9

Point = tuple[float, float]


@dataclass(frozen=True)
class Shape:
    """The correct values of one round."""

    center: float
    radius: float
    p: float

    def points(self) -> list[Point]:
        """The two ends of the chord, and p."""
        return [(self.center, self.radius), (self.center, -self.radius), (self.p, 0.0)]

    def next(self, angle: float) -> "Shape":
        """p moves to the tip of the region, and the chord's ends to `angle` on either side."""
        # The points c with |c - C|² + λ²|c - p|² ≤ λ²R² form a ball.
        total = 1 + LAMBDA_SQUARED
        middle = (self.center + LAMBDA_SQUARED * self.p) / total
        room = self.radius**2 - (self.p - self.center) ** 2 / total
        reach = MARGIN * math.sqrt(LAMBDA_SQUARED * room / total)
        return Shape(middle + reach * math.cos(angle), reach * math.sin(angle), middle + reach)


def shapes(angles: list[float]) -> list[Shape]:
    """One for each angle. Up to a right angle, p stays in the ball of the chord."""
    found = [Shape(0.0, 1.0, math.tan(angles[0] / 2))]
    for angle in angles[1:]:
        found.append(found[-1].next(angle))
    return found


def best_angles() -> list[float]:
    """Those that take p the farthest, by a search along one angle at a time."""
    angles = [1.0] * (ROUNDS + 1)
    for halvings in range(1, 20):
        for k in list(range(ROUNDS)) * 4:
            nearby = (angles[k] + way / 2**halvings for way in (0, -1, 1))
            tried = ([*angles[:k], x, *angles[k + 1 :]] for x in nearby if 0 < x <= math.pi / 2)
            angles = max(tried, key=lambda other: shapes(other)[-1].p)
    return angles


def main() -> None:
    setting = {"n": N, "t": T, "d": 2, "model": "sync", "rule": "deepest", "inflated": True}
    lines = [{"format": "helly-trace/1", **setting, "faulty": list(range(CORRECT, N))}]
    course = shapes(best_angles())
    for k, (now, later) in enumerate(zip(course, [*course[1:], None], strict=True)):
        for process in range(CORRECT):
            role = min(process, 2)
            lines.append({"round": k, "process": process, "value": now.points()[role]})
            if later:
                # Two faulty senders let a view drop both ends of the chord.
                lines[-1]["view"] = [*range(CORRECT), CORRECT + 2 * role, CORRECT + 2 * role + 1]
        if later:
            for process in range(CORRECT, N):
                # The output lies halfway between p and the faulty value.
                x, y = later.points()[(process - CORRECT) // 2]
                lines.append({"round": k, "process": process, "value": (2 * x - now.p, 2 * y)})
    for line in lines:
        print(json.dumps(line, separators=(",", ":")))


if __name__ == "__main__":
    main()
