"""One line in a test."""

import re
import textwrap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._answers import step as right_step
from ._flags import Option, as_keywords, words
from ._reports import Failure, Report
from ._rules import Adapter, Rule, Step, array_code, view_code

# Keywords that steer the search, and say nothing of one view.
_OF_SEARCH = {
    "seed",
    "budget",
    "objective",
    "rounds",
    "groups",
    "no_groups",
    "finite",
    "force",
    "faulty",
    "d",
}
_OF_CHECK = {"ulps", "atol", "rtol", "contraction", "measure", "validity"}


class Violation(AssertionError):
    """A rule has broken a claim, or could not be shown to keep it."""

    # As a traceback should name it.
    __module__ = "helly"

    report: Report
    """On the execution that shows it."""
    values: NDArray[Any] | None = None
    """The view of the first process at fault, if there is one."""
    output: NDArray[Any] | None = None
    """What the rule made of that view."""
    expected: NDArray[Any] | None = None
    """A right output, if the named rule has one."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A report cannot leave its process.
        return type(self), self.args


def assert_rule(
    function: Rule,
    /,
    *,
    rule: str,
    n: int,
    t: int,
    d: int = 3,
    model: str = "server",
    seed: int = 0,
    budget: int = 2000,
    **options: Option,
) -> None:
    """Raises `Violation` unless `function` passes for `rule` in every execution that is tried.

    It runs each adversary with the faulty processes in every position, and then hunts through
    `budget` executions. The same `seed` gives the same result.

    `function` takes `(values)` or `(values, step)`. `values` is a 2-D array with a row for each
    sender, of the type that `numbers` names. Pass `finite=True` unless it is meant to survive NaN,
    infinities and overflow. An exception in it is raised as it is, with a note that has the view.
    """
    __tracebackhide__ = True
    setting: dict[str, Option] = {"rule": rule, "n": n, "t": t, "model": model, **options}
    adapter = Adapter(function, options.get("numbers"))
    with as_keywords():
        found = _native.attack(adapter, words(setting | {"d": d, "seed": seed, "budget": budget}))
    if found is not None:
        raise _violation(Report(found), adapter, setting)


def _violation(report: Report, adapter: Adapter, setting: dict[str, Option]) -> Violation:
    name = getattr(adapter.function, "__name__", "")
    name = name if name.isidentifier() else "rule"
    failures = [failure for failure in report.failures if failure.verdict == report.verdict]
    # The other checks follow from a wrong step.
    failure = min(failures, key=lambda failure: failure.check not in ("replay", "step"))
    violation = Violation()
    violation.report = report
    parts = [f"{name} as {setting['rule']}: {report.to_dict()['headline']}"]
    if view := _view(report, failure):
        parts += _example(violation, name, adapter, setting, *view)
    parts.append(f"{failure.check}: {_with_keywords(failure.message)}")
    hints = report.hints + ([] if setting.get("finite") else _advice(violation.values))
    parts += [f"hint: {_with_keywords(hint)}" for hint in hints]
    violation.args = ("\n\n".join(parts),)
    return violation


def _view(
    report: Report, failure: Failure
) -> tuple[Step, NDArray[np.float64], NDArray[np.float64]] | None:
    """The step of `failure`, or the first of its round; its values; and the output."""
    header = report.to_dict()["setting"]
    records = report._native.records()
    sent = {process: (value, view) for at, process, value, view in records if at == failure.round}
    if failure.round is None or not sent:
        return None
    if header["model"] == "server":
        output, view = sent.pop(None)
        process, senders = header["n"], view or [sender for sender in sent if sender is not None]
    else:
        correct = (p for p in range(header["n"]) if p not in header["faulty"])
        process = next(correct) if failure.process is None else failure.process
        senders = sent[process][1] or []
        outputs = [value for at, p, value, _ in records if (at, p) == (failure.round + 1, process)]
        if not outputs or not senders:
            return None
        output = outputs[0]
    step = Step(failure.round, process, header["n"], header["t"], senders)
    return step, np.array([sent[sender][0] for sender in senders]), output


def _example(
    violation: Violation,
    name: str,
    adapter: Adapter,
    setting: dict[str, Option],
    step: Step,
    values: NDArray[np.float64],
    output: NDArray[np.float64],
) -> list[str]:
    """Fills in the view of `violation`, and gives the parts of its message that show it."""
    violation.values, violation.output = values.astype(adapter.dtype), output
    violation.expected = _expected(values, step, setting)
    lines = [
        view_code(values, adapter.dtype, step if adapter.takes_step else None),
        f"output = {name}({'values, step' if adapter.takes_step else 'values'})",
    ]
    if setting["model"] == "server":
        faulty = violation.report.to_dict()["setting"]["faulty"]
        rows = [row for row, sender in enumerate(step.senders) if sender in faulty]
        skipped = _OF_SEARCH | {"model", "n"}
        keywords = {key: value for key, value in setting.items() if key not in skipped}
        keywords |= {"faulty": rows} if rows else {}
        arguments = ", ".join(f"{key}={value!r}" for key, value in keywords.items())
        lines.append(f"assert helly.check_step(values, output, {arguments}).ok")
    figures = [f"output:       {array_code(output, adapter.dtype)}"]
    if violation.expected is not None:
        right = array_code(violation.expected, np.dtype(np.float64))
        figures.append(f"right output: {right}")
        if setting["model"] != "server" and violation.report.failures[0].check == "replay":
            lines.append(f"np.testing.assert_allclose(output, {right})")
    return ["Falsifying example:\n" + textwrap.indent("\n".join(lines), "    "), "\n".join(figures)]


def _expected(
    values: NDArray[np.float64], step: Step, setting: dict[str, Option]
) -> NDArray[np.float64] | None:
    # A rule that treats its own value apart takes that from the first row.
    own_first = sorted(range(len(values)), key=lambda row: step.senders[row] != step.process)
    skipped = _OF_SEARCH | _OF_CHECK | ({"n"} if setting["model"] == "server" else set())
    keywords: dict[str, Any] = {key: value for key, value in setting.items() if key not in skipped}
    try:
        expected: NDArray[np.float64] = right_step(values[own_first], round=step.round, **keywords)
    except (ValueError, _native.Undecided):
        return None
    return expected


def _advice(values: NDArray[Any] | None) -> list[str]:
    if values is None:
        return []
    with np.errstate(all="ignore"):
        is_tame = np.isfinite(np.square(values).sum())
    return (
        []
        if is_tame
        else ["if the rule need not survive NaN, infinities or overflow, pass finite=True"]
    )


def _with_keywords(text: str) -> str:
    """`text` with `trim=0` in place of `--trim 0`."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        if value is None:
            return f"`{name}`"
        return f'{name}="{value}"' if value[0].islower() else f"{name}={value}"

    # The sentence may go on after a flag without a value.
    value = r"(?!(?:and|or|of)\b)([\w+-]+(?:\.\d[\w+-]*)?)"
    return re.sub(rf"--([a-z-]+)(?: {value})?", keyword, text)
