"""A user's function as an update rule."""

import importlib
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._layout import Layer, Layout
from ._values import Value, vector

Rule: TypeAlias = Callable[..., Value]
"""Takes `(values)` or `(values, step)`, where `values` has a row for each sender."""


@dataclass(frozen=True)
class Step:
    """What a process knows beside the values of its view."""

    round: int
    process: int
    """The process that computes. A server has the number n."""
    n: int
    t: int
    senders: list[int]
    """The sender of each row."""


def dtype_of(numbers: object) -> np.dtype[Any]:
    """The type that a rule is given. Without `ml_dtypes`, `float32` stands in for `bfloat16`."""
    if numbers == "bf16":
        try:
            # It teaches NumPy that name.
            importlib.import_module("ml_dtypes")
        except ImportError:
            return np.dtype(np.float32)
        return np.dtype("bfloat16")
    return np.dtype({"f32": np.float32, "f16": np.float16}.get(str(numbers), np.float64))


def takes_step(function: Rule) -> bool:
    """Whether a second argument is required, or is called `step`."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return False
    return any(
        second.kind in (second.POSITIONAL_ONLY, second.POSITIONAL_OR_KEYWORD)
        and (second.default is second.empty or second.name == "step")
        for second in parameters[1:2]
    )


def array_code(array: NDArray[Any], dtype: np.dtype[Any]) -> str:
    """Code that makes `array`, bit for bit."""

    def number(x: float) -> str:
        if not math.isfinite(x):
            return str(x).replace("inf", "np.inf").replace("nan", "np.nan")
        shortest = str(dtype.type(x))
        return shortest if float(dtype.type(float(shortest))) == x else repr(x)

    def row(values: list[float]) -> str:
        return f"[{', '.join(map(number, values))}]"

    name = "ml_dtypes.bfloat16" if dtype.name == "bfloat16" else f"np.{dtype.name}"
    if array.ndim == 1:
        return f"np.array({row(array.tolist())}, dtype={name})"
    rows = "".join(f"    {row(values)},\n" for values in array.tolist())
    return f"np.array([\n{rows}], dtype={name})"


def view_code(values: NDArray[Any], dtype: np.dtype[Any], step: Step | None) -> str:
    """Code that sets `values`, and `step` if there is one."""
    lines = [f"values = {array_code(values, dtype)}"]
    return "\n".join(lines + ([f"step = helly.{step!r}"] if step else []))


class Adapter:
    """Calls `function` as `_native` asks."""

    def __init__(self, function: Rule, numbers: object) -> None:
        if not callable(function):
            raise TypeError(f"the rule must be a function, and is {function!r:.60}")
        self.function = function
        self.dtype = dtype_of(numbers)
        self.takes_step = takes_step(function)

    def __call__(
        self,
        values: NDArray[np.float64],
        round: int,
        process: int,
        n: int,
        t: int,
        senders: list[int],
    ) -> NDArray[np.float64]:
        step = Step(round, process, n, t, senders) if self.takes_step else None
        try:
            # Faulty values overflow on purpose.
            with np.errstate(all="ignore"):
                output = self.function(values.astype(self.dtype), *([step] if step else []))
            expected = Layout((Layer((), values.shape[1:]),))
            flat = vector(output, "the rule's output")
            if flat.layout.size != expected.size:
                raise ValueError(f"the rule's output has {expected.difference(flat.layout)}")
            return flat.coordinates.astype(np.float64)
        except Exception as error:
            note = f"helly called the rule with:\n{view_code(values, self.dtype, step)}"
            # `add_note` needs Python 3.11.
            error.__notes__ = [*getattr(error, "__notes__", []), note]
            raise
