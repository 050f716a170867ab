"""For the command: a rule that `--exec` can run, and a recorder of traces."""

import json
import math
import operator
import os
import sys
import uuid
from collections.abc import Callable, Iterable
from types import SimpleNamespace, TracebackType
from typing import Any, TextIO

import numpy as np

from ._layout import Layout
from ._values import Path, Value, exact_text, vector


def serve(rule: Callable[[list[list[float]], Any], Value]) -> None:
    """Answers the requests of `helly run --exec` with `rule(values, step)`, until they end.

    `values` has a list of floats for each sender, which may hold NaN or infinities. `step` has the
    attributes of a `Step`. What the rule prints goes to standard error.
    """
    if sys.stdin.isatty():
        sys.exit(f"This program is a rule for helly: helly run --exec 'python3 {sys.argv[0]}' ...")
    answers = os.fdopen(os.dup(1), "w")
    # Moving the descriptor also catches C libraries, and earlier prints that are still buffered.
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    for line in sys.stdin:
        request = json.loads(line)
        output = vector(rule(request.pop("values"), SimpleNamespace(**request)), "the output")
        answer = {"value": output.coordinates.astype(np.float64).tolist()}
        print(json.dumps(answer), file=answers, flush=True)


class Trace:
    """Writes a trace to `path`, which appears whole when the `with` block ends, or not at all.

        with Trace("trace.jsonl", n=5, t=1, model="sync", rule="mda", faulty=[4]) as trace:
            trace.record(0, 0, [0.5, 1.0], view=[0, 1, 2, 3, 4])

    Other keywords are fields of the header, such as `contraction="2/3"`. If the processes compute
    in single precision, pass `numbers="f32"`.
    """

    def __init__(
        self,
        path: Path,
        *,
        n: int,
        t: int,
        model: str,
        rule: str,
        faulty: Iterable[int] = (),
        numbers: str = "f64",
        **header: Any,
    ) -> None:
        self._path = os.fspath(path)
        self._numbers = numbers
        setting = {"n": operator.index(n), "t": operator.index(t), "model": model, "rule": rule}
        self._header = {"format": "helly-trace/1", **setting, "numbers": numbers}
        self._header |= {"faulty": _processes(faulty), **header}
        self._file: TextIO | None = None
        self._layers: Layout | None = None

    def __enter__(self) -> "Trace":  # noqa: PYI034, as `Self` needs Python 3.11
        header = json.dumps(self._header, default=_plain)
        self._file = open(f"{self._path}.{uuid.uuid4().hex}.tmp", "x", encoding="utf-8")
        print(header, file=self._file)
        return self

    def record(
        self,
        round: int,
        process: int,
        value: Value,
        view: Iterable[int] | None = None,
        to: Iterable[int] | None = None,
        *,
        weight: Any = None,
    ) -> None:
        """Records the `value` that `process` sends in `round`. Round 0 holds the inputs.

        `view` lists the senders whose values it used in that round; the last round has none.
        `to` lists the receivers, if a faulty process sends this value to only some.
        `weight` is that of a server's client.
        """
        record = {"process": operator.index(process), "value": self._spelt(value)}
        if weight is not None:
            record["weight"] = exact_text(vector(weight, "the weight").coordinates.item())
        self._write(round, record, view=view, to=to)

    def output(self, round: int, value: Value, view: Iterable[int] | None = None) -> None:
        """Records what a server made of the clients of `round`, or of those in `view`."""
        self._write(round, {"output": self._spelt(value)}, view=view)

    def __exit__(
        self, failure: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        file, self._file = self._open_file(), None
        try:
            with file:
                file.flush()
                os.fsync(file.fileno())
            # A trace that was cut short could pass for a shorter execution.
            if failure is None:
                os.replace(file.name, self._path)
        finally:
            if os.path.exists(file.name):
                os.remove(file.name)

    def _open_file(self) -> TextIO:
        if self._file is None:
            raise RuntimeError("record inside a block `with Trace(...) as trace:`")
        return self._file

    def _write(self, round: int, fields: dict[str, Any], **lists: Iterable[int] | None) -> None:
        record = {"round": operator.index(round), **fields}
        record |= {name: _processes(ids) for name, ids in lists.items() if ids is not None}
        print(json.dumps(record, separators=(",", ":")), file=self._open_file())

    def _spelt(self, value: Value) -> list[float | str]:
        # Dicts of layers may differ in the order of their keys.
        is_dict = hasattr(value, "keys")
        flat = vector(value, "the value", self._layers if is_dict else None)
        self._layers = self._layers or (flat.layout if is_dict else None)
        return [_spelling(number, self._numbers) for number in flat.coordinates.tolist()]


def _processes(ids: Iterable[int]) -> list[int]:
    return [operator.index(process) for process in ids]


def _plain(field: Any) -> Any:
    return field.tolist() if hasattr(field, "tolist") else str(field)


def _spelling(number: Any, numbers: str) -> float | str:
    """`number` in a form that helly reads back exactly: a decimal where it can, else a fraction."""
    if not isinstance(number, float):
        return exact_text(number)
    if not math.isfinite(number):
        return json.dumps(number)
    is_single = numbers == "f32" and abs(number) < 2.0**127 and float(np.float32(number)) == number
    return number if numbers == "f64" or is_single else exact_text(number)
