"""Connects Python code to helly. Copy this file next to yours; it needs only Python 3.8.

`serve` makes a function the update rule of `helly run --exec`. `Trace` records an execution for
`helly check`. A value is a number, a list, a NumPy array or a tensor; nested ones are flattened.
"""

import json
import math
import operator
import os
import struct
import sys
import types
import uuid

__all__ = ["Trace", "serve"]


def serve(rule):
    """Answers helly's requests with `rule(values, step)` until there are no more.

    `values` holds a list of floats for each sender. Those of faulty senders may hold NaN or
    infinities. `step` has the attributes `round`, `process`, `n`, `t` and `senders`.
    What the rule prints goes to standard error.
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
        value = rule(request.pop("values"), types.SimpleNamespace(**request))
        print(json.dumps({"value": [float(x) for x in _coordinates(value)]}), file=answers, flush=True)


class Trace:
    """Writes a trace to `path`, which appears whole when the `with` block ends, or not at all.

        with Trace("trace.jsonl", n=5, t=1, model="sync", rule="mda", faulty=[4]) as trace:
            trace.record(0, 0, [0.5, 1.0], view=[0, 1, 2, 3, 4])

    Further keywords are further fields of the header, such as `contraction="2/3"`. If the
    processes compute in single precision, pass `numbers="f32"`.
    """

    def __init__(self, path, *, n, t, model, rule, faulty=(), numbers="f64", **header):
        self._path = os.fspath(path)
        self._numbers = numbers
        setting = dict(n=operator.index(n), t=operator.index(t), model=model, rule=rule, numbers=numbers)
        self._header = dict(format="helly-trace/1", **setting, faulty=_processes(faulty), **header)
        self._file = None

    def __enter__(self):
        header = json.dumps(self._header, default=lambda x: x.tolist() if hasattr(x, "tolist") else str(x))
        self._file = open(f"{self._path}.{uuid.uuid4().hex}.tmp", "x", encoding="utf-8")
        print(header, file=self._file)
        return self

    def record(self, round, process, value, view=None, to=None, *, weight=None):
        """Records the `value` that `process` sends in `round`. Round 0 holds the inputs.

        `view` lists the senders whose values it used in that round; the last round has none.
        `to` lists the receivers, if a faulty process sends this value to only some.
        `weight` is that of a server's client.
        """
        record = {"round": operator.index(round), "process": operator.index(process)}
        record["value"] = [_spelling(x, self._numbers) for x in _coordinates(value)]
        if weight is not None:
            (record["weight"],) = (_spelling(x, "exact") for x in _coordinates(weight))
        self._write(record, view, to)

    def output(self, round, value, view=None):
        """Records what a server made of the clients of `round`, or of those in `view`."""
        output = [_spelling(x, self._numbers) for x in _coordinates(value)]
        self._write({"round": operator.index(round), "output": output}, view, None)

    def _write(self, record, view, to):
        if self._file is None:
            raise RuntimeError("record inside a block `with Trace(...) as trace:`")
        record.update((name, _processes(ids)) for name, ids in [("view", view), ("to", to)] if ids is not None)
        self._file.write(json.dumps(record, separators=(",", ":")) + "\n")

    def __exit__(self, failure, *_):
        file, self._file = self._file, None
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


def _processes(ids):
    return [operator.index(process) for process in ids]


def _coordinates(value):
    if not hasattr(value, "tolist") and hasattr(value, "numpy"):
        value = value.numpy()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if hasattr(value, "as_integer_ratio"):
        return [value]
    if isinstance(value, (str, bytes, dict, set)) or not hasattr(value, "__iter__"):
        raise TypeError(f"expected a number, a list, an array or a tensor, and found {value!r:.60}")
    return [x for item in value for x in ((item,) if type(item) is float else _coordinates(item))]


def _spelling(x, numbers):
    """`x` in a form that helly reads back exactly: a decimal where that does, or else a fraction."""
    try:
        nearest = float(x)
        if numbers == "f32":
            (nearest,) = struct.unpack("<f", struct.pack("<f", nearest))
        if math.isnan(nearest) or (math.isinf(nearest) and nearest == x):
            return json.dumps(nearest)
        if nearest == x and numbers in ("f64", "f32"):
            return nearest
    except OverflowError:
        pass
    return "{}/{}".format(*x.as_integer_ratio())
