"""Checking recorded values, and running a rule."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _inputs, _native
from ._flags import Option, as_keywords, words
from ._reports import Report
from ._rules import Adapter, Rule
from ._values import Value


def _check(found: _inputs.Input, options: dict[str, Option]) -> Report:
    options = options | {"numbers": options.get("numbers") or found.numbers}
    with as_keywords():
        return Report(_native.check(found.data, words(options)), found.layout)


def check(trace: Any, /, **options: Option) -> Report:
    """Decides every claim about a recorded execution, as `helly check` does.

    `trace` is a path, a list of paths, or an array of shape (rounds+1, n, ...). An array needs its
    setting as keywords, such as `t=2, model="sync", rule="mda", faulty=[7, 8]`.
    """
    found = _inputs.trace(trace)
    if found.layout and found.layout.layers[0].shape == () and options.get("d") != 1:
        raise ValueError("a trace has the shape (rounds+1, n, ...), or (rounds+1, n) with d=1")
    return _check(found, options)


def check_step(
    values: Iterable[Value],
    output: Value,
    *,
    rule: str,
    t: int,
    model: str = "server",
    weights: Iterable[Value] | None = None,
    **options: Option,
) -> Report:
    """Decides whether `output` is what `rule` makes of the clients' `values`.

    A value is an array of any shape, a tensor, or a list or dict of layers. Its type sets
    `numbers`. List known attackers as `faulty=[...]`, so that validity is measured without them.
    """
    setting: dict[str, Option] = {"rule": rule, "t": t, "model": model}
    return _check(_inputs.aggregation(values, output, weights), setting | options)


def adapter(function: Rule | None, options: dict[str, Option]) -> Adapter | None:
    return None if function is None else Adapter(function, options.get("numbers"))


def run(function: Rule | None = None, /, *, inputs: Any = None, **options: Option) -> Report:
    """Runs `function`, or else helly's own `rule`, against an adversary, and checks the execution.

    It needs `n`, `t`, and `rounds` or `epsilon`. `inputs` has a row for each process.
    """
    data = None if inputs is None else _inputs.points(inputs, "inputs").data
    with as_keywords():
        return Report(_native.run(adapter(function, options), data, words(options)))


@dataclass(frozen=True)
class Hunt:
    """What a hunt found. It prints as the command does."""

    outcome: Literal["no-violation", "violated", "rule-failed", "undecided"]
    executions: int
    worst: float | None
    """The largest figure of the objective, rounded."""
    bound: float | None
    """What is claimed of that figure, rounded."""
    report: Report | None
    """On the violation, shrunk, or else on the worst execution."""
    _text: str = field(repr=False)
    _json: str = field(repr=False)

    @property
    def ok(self) -> bool:
        """Whether no violation was found. This is a search, and no proof."""
        return self.outcome == "no-violation"

    def to_json(self) -> str:
        """What `helly hunt --json` prints."""
        return self._json

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self._text


def hunt(function: Rule | None = None, /, **options: Option) -> Hunt:
    """Searches for an execution that breaks `function`, or else helly's own `rule`."""
    with as_keywords():
        (text, printed, _), worst = _native.hunt(adapter(function, options), words(options))
    fields = json.loads(printed)
    report = None if worst is None else Report(worst)
    return Hunt(
        fields["outcome"],
        fields["executions"],
        fields["worst"],
        fields["bound"],
        report,
        text,
        printed,
    )
