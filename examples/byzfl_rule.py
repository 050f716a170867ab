"""Serves one of ByzFL's aggregators to `helly run --exec`. See docs/results/packages.md."""

import argparse
import importlib.abc
import importlib.util
import sys
from unittest import mock

import numpy as np

import helly

AGGREGATORS = {
    "mda": lambda byzfl, f: byzfl.MDA(f),
    "trimmed-mean": lambda byzfl, f: byzfl.TrMean(f),
    "geometric-median": lambda byzfl, f: byzfl.GeometricMedian(),
    "krum": lambda byzfl, f: byzfl.Krum(f),
}


class Stubs(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Stands in for missing packages that ByzFL imports, but does not use on NumPy arrays."""

    def __init__(self):
        packages = ["torch", "torchvision", "matplotlib", "seaborn"]
        self.missing = [name for name in packages if importlib.util.find_spec(name) is None]

    def find_spec(self, name, path, target=None):
        return importlib.util.spec_from_loader(name, self) if name.split(".")[0] in self.missing else None

    def create_module(self, spec):
        # SciPy asks whether arrays are tensors, so that must be a class.
        return mock.MagicMock(__path__=[], __spec__=spec, Tensor=type("Tensor", (), {}))

    def exec_module(self, module):
        pass


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("aggregator", choices=AGGREGATORS)
    parser.add_argument(
        "--guarded",
        action="store_true",
        help="drop values that are not finite, and lower f by the number of missing values (synchronous rounds only)",
    )
    arguments = parser.parse_args()
    sys.meta_path.append(Stubs())
    import byzfl

    def rule(values, step):
        vectors, f = np.array(values), step.t
        if arguments.guarded:
            vectors = vectors[np.isfinite(vectors).all(axis=1)]
            f -= step.n - len(vectors)
        return AGGREGATORS[arguments.aggregator](byzfl, f)(vectors)

    helly.serve(rule)


if __name__ == "__main__":
    main()
