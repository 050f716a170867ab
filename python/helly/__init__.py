"""Exact checking of Byzantine-robust aggregation and approximate agreement.

    def test_median():
        helly.assert_rule(lambda values: np.median(values, axis=0),
                          rule="median", n=9, t=2, finite=True)

Keywords are the flags of the `helly` command, with `_` for `-`. Bad input raises `ValueError` or
`TypeError`.
"""

from ._answers import (
    Ball,
    Bounds,
    Intersection,
    Verification,
    bounds,
    intersect,
    meb,
    step,
    verify,
)
from ._assertion import Violation, assert_rule
from ._checks import Hunt, check, check_step, hunt, run
from ._native import Undecided
from ._recording import Trace, serve
from ._reports import Failure, Report, Round
from ._rules import Step

__all__ = [
    "Ball",
    "Bounds",
    "Failure",
    "Hunt",
    "Intersection",
    "Report",
    "Round",
    "Step",
    "Trace",
    "Undecided",
    "Verification",
    "Violation",
    "assert_rule",
    "bounds",
    "check",
    "check_step",
    "hunt",
    "intersect",
    "meb",
    "run",
    "serve",
    "step",
    "verify",
]
