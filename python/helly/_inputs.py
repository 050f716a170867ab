"""The inputs of the commands, from files or from values."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ._layout import Layout
from ._native import Data
from ._values import Value, Vector, coarsest, is_path, items, vector, vectors


class Input(NamedTuple):
    data: Data
    layout: Layout | None = None
    numbers: str | None = None
    """The type of the values, unless they are in a file or are integers."""


def _of(data: Data, values: list[Vector]) -> Input:
    return Input(data, values[0].layout, coarsest(value.numbers for value in values))


def _files(source: Any) -> Input | None:
    paths = source if isinstance(source, list | tuple) else [source]
    return Input(Data.files(paths)) if paths and all(map(is_path, paths)) else None


def trace(source: Any) -> Input:
    """From paths, or from the value of each process in each round."""
    if files := _files(source):
        return files
    rounds: list[list[Vector]] = []
    for i, values in enumerate(items(source, "the trace")):
        rounds.append(vectors(values, f"the trace[{i}]", rounds[0][0].layout if rounds else None))
        if len(rounds[i]) != len(rounds[0]):
            raise ValueError(f"round {i} has {len(rounds[i])} values, and round 0 {len(rounds[0])}")
    data = Data.rounds([[value.native for value in values] for values in rounds])
    # The inputs may come from anywhere. The outputs show what the rule computes in.
    return _of(data, rounds[-1])


def points(source: Any, what: str) -> Input:
    """From a path, or from a row for each point."""
    if is_path(source):
        return Input(Data.files([source]))
    values = vectors(source, what)
    return _of(Data.points([value.native for value in values]), values)


def _one_for_each(numbers: Iterable[Value], what: str, count: int) -> Vector:
    found = vector(numbers, what)
    if found.layout.size != count:
        raise ValueError(f"there are {found.layout.size} {what} for {count} values")
    return found


def aggregation(values: Iterable[Value], output: Value, weights: Iterable[Value] | None) -> Input:
    """One round of a server."""
    clients = vectors(values, "values")
    result = vector(output, "the output", clients[0].layout)
    masses = None if weights is None else _one_for_each(weights, "weights", len(clients)).native
    data = Data.aggregation([client.native for client in clients], masses, result.native)
    found = _of(data, clients)
    # A mean may be promoted. `float32` then stays the type of the scores, and helly notices the rest.
    is_promoted = found.numbers in ("f16", "bf16") and result.numbers in ("f32", "f64")
    numbers = result.numbers if is_promoted else coarsest([found.numbers, result.numbers])
    return found._replace(numbers=numbers)


def balls(centers: Any, radii: Value, radii_squared: Value) -> Input:
    """From a path, or from centres with their radii or the squares of those."""
    if is_path(centers):
        if radii is not None or radii_squared is not None:
            raise TypeError("a ball file has its own radii")
        return Input(Data.files([centers]))
    if (radii is None) == (radii_squared is None):
        raise TypeError("give either radii or radii_squared, or n and t for a view")
    values = vectors(centers, "centers")
    sizes = _one_for_each(radii_squared if radii is None else radii, "radii", len(values))
    return _of(Data.balls([value.native for value in values], sizes.native, radii is None), values)
