"""Arrays, tensors, numbers, and lists or dicts of those, as vectors. No number is rounded."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Number, Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._layout import Layer, Layout

Value: TypeAlias = Any
"""A number, an array of any shape, a tensor, or a list or dict of layers."""

Path: TypeAlias = str | os.PathLike[str]

# helly's names of NumPy's types, from the finest.
_TYPES = {
    "object": "exact",
    "float64": "f64",
    "float32": "f32",
    "float16": "f16",
    "bfloat16": "bf16",
}
_MOST_DEPTH = 32


@dataclass(frozen=True)
class Vector:
    """A value, flattened."""

    coordinates: NDArray[Any]
    """Contiguous `float32` or `float64`, or else objects that are exact."""
    layout: Layout
    numbers: str | None
    """Its type, as the keyword `numbers` names it. Integers have none."""

    @property
    def native(self) -> NDArray[Any] | list[str]:
        """As `_native` takes it."""
        if self.coordinates.dtype != object:
            return self.coordinates
        return [exact_text(number) for number in self.coordinates]


def exact_text(number: Any) -> str:
    """A fraction, or a word for what is not finite."""
    try:
        ratio = number if isinstance(number, Rational) else Fraction(*number.as_integer_ratio())
    except (OverflowError, ValueError):
        return repr(float(number))
    # Decimal has no limit on the digits that it converts.
    return f"{Decimal(int(ratio.numerator))}/{Decimal(int(ratio.denominator))}"


def fraction(text: str) -> Fraction:
    """The inverse of `exact_text`."""
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))


def coarsest(types: Iterable[str | None]) -> str | None:
    present = set(types)
    return next((name for name in reversed(_TYPES.values()) if name in present), None)


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def vector(value: Value, what: str, like: Layout | None = None) -> Vector:
    """Flattens `value`, which errors call `what`. It must be shaped `like` others, or be flat."""
    layers = dict(_layers(value, what, ()))
    if like and set(layers) == {layer.keys for layer in like.layers}:
        layers = {layer.keys: layers[layer.keys] for layer in like.layers}
    layout = Layout(tuple(Layer(keys, array.shape) for keys, (array, _) in layers.items()))
    if layout.size == 0:
        raise ValueError(f"{what} is empty")
    difference = like and like.difference(layout)
    if like and difference and not (layout.is_flat and layout.size == like.size):
        raise ValueError(f"{what} has {difference}")
    arrays = [array.reshape(-1) for array, _ in layers.values()]
    flat = arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
    numbers = coarsest(numbers for _, numbers in layers.values())
    return Vector(np.require(flat, requirements=["C", "A"]), layout, numbers)


def vectors(values: Iterable[Value], what: str, like: Layout | None = None) -> list[Vector]:
    """Flattens the value of each process. They must all have one shape."""
    found: list[Vector] = []
    for i, value in enumerate(items(values, what)):
        found.append(vector(value, f"{what}[{i}]", found[0].layout if found else like))
    return found


def items(values: Iterable[Value], what: str) -> Sequence[Value]:
    """The items along the first axis, of which there is at least one."""
    is_sized = getattr(values, "ndim", 1) > 0 and isinstance(values, Iterable)
    if isinstance(values, str | bytes | Mapping | AbstractSet) or not is_sized:
        raise TypeError(f"{what} must be an array or a list, and is {values!r:.60}")
    # A data frame would give the names of its columns.
    found = list(values.to_numpy() if hasattr(values, "to_numpy") else values)
    if not found:
        raise ValueError(f"{what} is empty")
    return found


def _layers(
    value: Value, what: str, keys: tuple[Any, ...]
) -> Iterator[tuple[tuple[Any, ...], tuple[NDArray[Any], str | None]]]:
    """Each array in `value`, with the way to it and its type."""
    place = what + "".join(f"[{key!r}]" for key in keys)
    if len(keys) > _MOST_DEPTH:
        raise ValueError(f"{what} is nested too deeply")
    if isinstance(value, str | bytes | AbstractSet) or value is None:
        raise _no_number(place, value)
    is_array = any(hasattr(value, name) for name in ("__array__", "numpy", "tolist"))
    if isinstance(value, Iterator):
        value = list(value)
    if is_array or isinstance(value, Number) or _shape_of_numbers(value, _MOST_DEPTH) is not None:
        yield keys, _array(value, place)
    elif isinstance(value, Iterable):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _layers(item, what, (*keys, key))
    else:
        raise _no_number(place, value)


def _shape_of_numbers(value: Value, depth: int) -> tuple[int, ...] | None:
    """The shape of nested lists of numbers, unless they are ragged or hold anything else."""
    if isinstance(value, Number):
        return ()
    if not isinstance(value, list | tuple | range) or depth == 0:
        return None
    shapes = {_shape_of_numbers(item, depth - 1) for item in value}
    inner = shapes.pop() if len(shapes) == 1 else None
    return None if inner is None else (len(value), *inner)


def _no_number(place: str, value: Any) -> TypeError:
    expected = "expected a number, a list, an array or a tensor"
    return TypeError(f"in {place}: {expected}, and found {value!r:.60}")


def _array(value: Value, place: str) -> tuple[NDArray[Any], str | None]:
    """`value` as floats that helly reads in place or as exact objects, and its own type."""
    if np.ma.is_masked(value):
        raise ValueError(f"{place} has masked elements; fill them, as with NaN")
    stated = None
    if hasattr(value, "detach"):
        value = value.detach().cpu()
        # NumPy has no such type, and float32 holds all of its numbers.
        if str(value.dtype).endswith("bfloat16"):
            value, stated = value.float(), "bf16"
    if hasattr(value, "numpy"):
        value = value.numpy()
    array = np.asarray(value)
    # NumPy would round a large integer that stands in a list beside floats.
    if (
        isinstance(value, list | tuple)
        and array.dtype.kind == "f"
        and not (abs(array) < 2**53).all()
    ):
        return _objects(np.array(value, dtype=object), place), _TYPES.get(array.dtype.name)
    numbers = stated or _TYPES.get(array.dtype.name)
    if numbers in ("f32", "f16", "bf16"):
        return array.astype(np.float32, copy=False), numbers
    if numbers == "f64":
        return array.astype(np.float64, copy=False), numbers
    if array.dtype.kind in "biu":
        largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
        holder = np.float32 if largest <= 2**24 else np.float64 if largest <= 2**53 else object
        return array.astype(holder), None
    objects = _objects(array.astype(object), place)
    are_exact = any(isinstance(number, Fraction | Decimal) for number in objects.flat)
    return objects, "exact" if are_exact else None


def _objects(array: NDArray[Any], place: str) -> NDArray[Any]:
    for number in array.flat:
        if not isinstance(number, Rational) and not hasattr(number, "as_integer_ratio"):
            raise _no_number(place, number)
    return array
