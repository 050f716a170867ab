"""Aggregators of real Python packages, each with the helly rule that it stands for.

    helly run --exec 'python3 benches/package_rules.py NAME' ...

benches/packages.py lists the packages to install.
"""

import importlib.util
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest import mock

import numpy as np

os.environ["FLWR_TELEMETRY_ENABLED"] = "0"
os.environ["FLWR_LOG_LEVEL"] = "ERROR"
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "examples"))


@dataclass(frozen=True)
class Aggregator:
    """`apply` takes one row for each client, and the number of faults to tolerate."""

    rule: str
    apply: Callable[[np.ndarray, int], np.ndarray]


def numpy_median(values: np.ndarray, _: int) -> np.ndarray:
    return np.median(values, axis=0)


def scipy_trim_mean(values: np.ndarray, t: int) -> np.ndarray:
    from scipy.stats import trim_mean

    return trim_mean(values, t / len(values))


def flower(strategy: str, values: np.ndarray, t: int) -> np.ndarray:
    """One round of a strategy in `flwr.serverapp`, with clients of equal weight."""
    from flwr.app import ArrayRecord, Message, Metadata, MetricRecord, RecordDict
    from flwr.serverapp import strategy as strategies

    def reply(node: int, value: np.ndarray) -> Message:
        records = {"arrays": ArrayRecord([value]), "metrics": MetricRecord({"num-examples": 1})}
        metadata = Metadata(1, "", node, 0, "", "", 0.0, 1.0, "train")
        return Message(content=RecordDict(records), metadata=metadata)

    options = {
        "FedMedian": {},
        "FedTrimmedAvg": {"beta": t / len(values)},
        "Krum": {"num_malicious_nodes": t},
        "MultiKrum": {"num_malicious_nodes": t, "num_nodes_to_select": len(values) - t},
        "Bulyan": {"num_malicious_nodes": t},
    }[strategy]
    replies = [reply(node, value) for node, value in enumerate(values)]
    arrays, _ = getattr(strategies, strategy)(**options).aggregate_train(1, replies)
    return arrays.to_numpy_ndarrays()[0]


def flower_legacy(function: str, values: np.ndarray, t: int) -> np.ndarray:
    """The functions behind the older strategies, in `flwr.server`."""
    from flwr.server.strategy.aggregate import aggregate_bulyan, aggregate_krum

    results = [([value], 1) for value in values]
    if function == "bulyan":
        return aggregate_bulyan(results, t, aggregate_krum, to_keep=0)[0]
    return aggregate_krum(results, t, to_keep=0)[0]


@cache
def byzfl_aggregators() -> ModuleType:
    # On arrays they need neither torch nor the package's start-up, which imports torchvision.
    for name in ("torch", "torch.linalg"):
        sys.modules[name] = mock.MagicMock(Tensor=type("Tensor", (), {}))
    sys.modules["byzfl"] = importlib.util.module_from_spec(importlib.util.find_spec("byzfl"))
    return importlib.import_module("byzfl.aggregators.aggregators")


def byzfl(name: str, values: np.ndarray, t: int, **options: Any) -> np.ndarray:
    if name not in ("Median", "GeometricMedian"):
        options["f"] = t
    return getattr(byzfl_aggregators(), name)(**options)(values)


def geom_median(values: np.ndarray, _: int, **options: Any) -> np.ndarray:
    from geom_median.numpy import compute_geometric_median

    return compute_geometric_median(values, **options).median


AGGREGATORS = {
    "numpy.median": Aggregator("median", numpy_median),
    "scipy.trim_mean": Aggregator("trimmed-mean", scipy_trim_mean),
    "flower.FedMedian": Aggregator("median", partial(flower, "FedMedian")),
    "flower.FedTrimmedAvg": Aggregator("trimmed-mean", partial(flower, "FedTrimmedAvg")),
    "flower.Krum": Aggregator("krum", partial(flower, "Krum")),
    "flower.MultiKrum": Aggregator("multi-krum", partial(flower, "MultiKrum")),
    "flower.Bulyan": Aggregator("bulyan", partial(flower, "Bulyan")),
    "flower.aggregate_krum": Aggregator("krum", partial(flower_legacy, "krum")),
    "flower.aggregate_bulyan": Aggregator("bulyan", partial(flower_legacy, "bulyan")),
    "byzfl.Median": Aggregator("median", partial(byzfl, "Median")),
    "byzfl.TrMean": Aggregator("trimmed-mean", partial(byzfl, "TrMean")),
    "byzfl.Krum": Aggregator("krum", partial(byzfl, "Krum")),
    "byzfl.MultiKrum": Aggregator("multi-krum", partial(byzfl, "MultiKrum")),
    "byzfl.MDA": Aggregator("mda", partial(byzfl, "MDA")),
    "byzfl.GeometricMedian": Aggregator("geometric-median", partial(byzfl, "GeometricMedian")),
    "geom_median": Aggregator("geometric-median", geom_median),
}


def main() -> None:
    import helly

    aggregator = AGGREGATORS[sys.argv[1]]
    np.seterr(all="ignore")
    helly.serve(lambda values, step: aggregator.apply(np.array(values), step.t))


if __name__ == "__main__":
    main()
