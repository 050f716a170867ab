"""Where each coordinate of a vector lies in the arrays that it was made of."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Layer:
    """One array of a value."""

    keys: tuple[Any, ...]
    """The way to it through dicts and lists. It is empty if the value is just this array."""
    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def name(self) -> Any:
        """Its key, or its keys with dots between them."""
        return self.keys[0] if len(self.keys) == 1 else ".".join(map(str, self.keys)) or None

    def __str__(self) -> str:
        return f"{self.name!r} of shape {self.shape}" if self.keys else f"the shape {self.shape}"


@dataclass(frozen=True)
class Layout:
    """The layers of a value, in order."""

    layers: tuple[Layer, ...]

    @property
    def size(self) -> int:
        return sum(layer.size for layer in self.layers)

    @property
    def is_flat(self) -> bool:
        """Whether it is one array, with at most one axis that is longer than 1."""
        (first, *others) = self.layers
        return not others and not first.keys and sum(length > 1 for length in first.shape) <= 1

    def locate(self, coordinate: int) -> tuple[Layer, tuple[int, ...]]:
        """The layer of a coordinate, and its index there."""
        for layer in self.layers:
            if coordinate < layer.size:
                strides = (math.prod(layer.shape[axis + 1 :]) for axis in range(len(layer.shape)))
                index = zip(strides, layer.shape, strict=True)
                return layer, tuple(coordinate // stride % length for stride, length in index)
            coordinate -= layer.size
        raise IndexError(coordinate)

    def difference(self, other: Layout) -> str | None:
        """What `other` has in place of these layers. Axes of length 1 do not count."""

        def essence(layer: Layer) -> tuple[Any, ...]:
            return layer.keys, [length for length in layer.shape if length != 1]

        for expected, found in zip(self.layers, other.layers, strict=False):
            if essence(expected) != essence(found):
                return f"{found}, where {expected} is expected"
        if len(self.layers) != len(other.layers):
            return f"{len(other.layers)} layers, where {len(self.layers)} are expected"
        return None

    def restore(self, vector: NDArray[Any]) -> Any:
        """`vector` as an array of this shape, or as a list or a dict of its layers."""
        arrays, start = {}, 0
        for layer in self.layers:
            arrays[layer.keys] = vector[start : start + layer.size].reshape(layer.shape)
            start += layer.size
        return _nested(arrays)


def _nested(arrays: dict[tuple[Any, ...], NDArray[Any]]) -> Any:
    """The dicts and lists in which each array lies under its keys."""
    if () in arrays:
        return arrays[()]
    inner: dict[Any, dict[tuple[Any, ...], NDArray[Any]]] = {}
    for keys, array in arrays.items():
        inner.setdefault(keys[0], {})[keys[1:]] = array
    parts = {key: _nested(rest) for key, rest in inner.items()}
    return list(parts.values()) if list(parts) == list(range(len(parts))) else parts
