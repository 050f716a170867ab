#!/usr/bin/env python3
"""Holds real packages to their own rules, and prints the tables of docs/results/packages.md.

    pip install numpy==2.4.6 scipy==1.17.1 flwr==1.42.0 geom-median==0.1.0
    pip install --no-deps byzfl==0.0.11
    python3 benches/packages.py target/release/helly

Every verdict's certificate goes through `helly verify`.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from package_rules import AGGREGATORS

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ["numpy", "scipy", "flwr", "byzfl", "geom-median"]
ADVERSARIES = ["random", "silent", "outlier", "non-finite", "split", "drift", "mimic"]
ADVERSARIES += ["sign-flip", "inner-product", "little", "greedy"]
SERVER = "--model server --n 11 --t 2 --d 3 --seed 1"
SYNC = "--model sync --n 9 --t 2 --d 3 --seed 1"
# Views with NaN are not replayed, and these rules have no claim of their own left to check.
UNCLAIMED = {"krum", "multi-krum", "bulyan"}
SECOND_TRY = {
    "byzfl.Krum": "--neighbors 8",
    "byzfl.MultiKrum": "--neighbors 8",
    "geom_median": "--rtol 1e-5",
}


@dataclass(frozen=True)
class Case:
    """One aggregation of scalars at t = 1. The last client counts as faulty."""

    name: str
    values: list[float]
    numbers: str = "f64"
    options: dict[str, Any] = field(default_factory=dict)


CASES = [
    Case("scipy.trim_mean", [0] * 48 + [49]),
    Case("flower.FedTrimmedAvg", [0] * 48 + [49]),
    Case("flower.Krum", [100009, 100000, 100001, 100002, 100003], "f32"),
    Case("flower.Krum", [100009, 100000, 100001, 100002, 100003]),
    Case("flower.aggregate_krum", [100009, 100000, 100001, 100002, 100003], "f32"),
    Case("flower.Bulyan", [0, 1, 2, 9, 10, 14, 15]),
    Case("flower.aggregate_bulyan", [0, 1, 2, 9, 10, 14, 15]),
    Case("byzfl.Krum", [0, 1, 2, 4, 6]),
    Case("byzfl.GeometricMedian", [100, 101, 102, 103, 0]),
    Case("byzfl.GeometricMedian", [100, 101, 102, 103, 0], options={"T": 100, "nu": 1e-6}),
    Case("geom_median", [0, 1, 2, 3, 1e20]),
    Case("geom_median", [0, 1, 2, 3, 1e20], options={"ftol": -1}),
    Case("geom_median", [0, 0, 0, 0, 1]),
    Case("numpy.median", [0, 1, 2, 3, np.nan]),
    Case("flower.aggregate_krum", [0, 1, 2, 3, np.nan]),
]


@dataclass(frozen=True)
class Helly:
    binary: Path
    folder: Path

    def call(self, arguments: str) -> subprocess.CompletedProcess[str]:
        command = [self.binary, *shlex.split(arguments)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def verdict(self, arguments: str, tolerance: str = "") -> str:
        """Runs a command that writes trace.jsonl, and returns what the verifier proves of it."""
        done = self.call(f"{arguments} {tolerance} --certificate cert.json")
        if done.returncode == 2:
            if "Traceback" not in done.stderr:
                sys.exit(f"helly {arguments}\n{done.stderr}")
            return "raises"
        verified = self.call(f"verify cert.json trace.jsonl {tolerance}")
        verdict = {0: "passes", 1: "violated", 3: "undecided"}[done.returncode]
        if verified.returncode != (3 if verdict == "undecided" else 0):
            sys.exit(f"helly {arguments}\n{verified.stdout}{verified.stderr}")
        lines = (line.replace(",", "").split() for line in verified.stdout.splitlines())
        broken = {f"`{words[1]}`" for words in lines if words[:1] == ["violated:"]}
        return ", ".join(sorted(broken)) or verdict

    def attack(self, setting: str, adversary: str, tolerance: str = "") -> str:
        plan = f"--adversary {adversary} --faulty random --rounds 10"
        return self.verdict(f"run {setting} {plan} -o trace.jsonl", tolerance)


def program(script: str, *arguments: str) -> str:
    return "--exec " + shlex.quote(shlex.join([sys.executable, str(ROOT / script), *arguments]))


def tally(verdicts: list[str]) -> str:
    failures = {check for verdict in verdicts for check in verdict.split(", ")} - {"passes"}
    return f"{verdicts.count('passes')}" + (f" ({', '.join(sorted(failures))})" if failures else "")


def server_row(helly: Helly, name: str, flags: str) -> list[str]:
    rule = AGGREGATORS[name].rule
    tuning, tolerance = ("", flags) if flags.startswith("--rtol") else (flags, "")
    setting = f"{SERVER} --rule {rule} {tuning} {program('benches/package_rules.py', name)}"
    claim = "--validity 10" if rule in UNCLAIMED else ""
    return [
        f"`{name}`",
        f"`{rule} {flags}".strip() + "`",
        tally([helly.attack(f"{setting} --finite", a, tolerance) for a in ADVERSARIES]),
        helly.verdict(f"hunt {setting} --finite --budget 300 -o trace.jsonl", tolerance),
        helly.attack(setting, "outlier", tolerance),
        helly.attack(f"{setting} {claim}", "non-finite", tolerance),
    ]


def case_row(helly: Helly, case: Case) -> list[str]:
    aggregator = AGGREGATORS[case.name]
    view = np.array(case.values, {"f32": np.float32, "f64": np.float64}[case.numbers])[:, None]
    found = aggregator.apply(view, 1, **case.options)
    np.save(helly.folder / "view.npy", view)
    np.save(helly.folder / "found.npy", found.astype(view.dtype)[None])
    step = f"step view.npy --model server --rule {aggregator.rule} --t 1 --numbers {case.numbers}"
    (right,) = json.loads(helly.call(f"{step} --json").stdout)["value"]
    verdict = helly.verdict(
        f"{step} --output found.npy --faulty {len(view) - 1} --trace trace.jsonl"
    )
    values = [f"{value:g}" for value in case.values]
    return [
        " ".join([f"`{case.name}`", *(f"{key}={value}" for key, value in case.options.items())]),
        case.numbers,
        ", ".join(values if len(values) < 10 else [values[0], "…", *values[-2:]]),
        f"{found[0]:g}",
        f"{float(Fraction(right)):g}",
        verdict,
    ]


def mda_row(helly: Helly, *flags: str) -> list[str]:
    setting = f"{SYNC} --rule mda {program('examples/byzfl_rule.py', 'mda', *flags)}"
    return [
        "`" + " ".join(["mda", *flags]) + "`",
        tally([helly.attack(setting, a) for a in ADVERSARIES]),
    ]


def table(header: str, rows: Iterable[list[str]]) -> None:
    print(f"\n| {header} |\n" + "| --- " * (header.count("|") + 1) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("helly", type=Path, help="the helly binary")
    parser.add_argument("--only", default="", help="only aggregators with this in their name")
    arguments = parser.parse_args()
    np.seterr(all="ignore")
    print(", ".join(f"{package} {version(package)}" for package in PACKAGES))
    rows = [
        (name, flags)
        for name in AGGREGATORS
        for flags in ["", SECOND_TRY.get(name)]
        if arguments.only in name and flags is not None
    ]
    with tempfile.TemporaryDirectory() as folder:
        helly = Helly(arguments.helly.resolve(), Path(folder))
        table(
            "Aggregator | Type | Input | Found | Right | Verdict",
            (case_row(helly, case) for case in CASES if arguments.only in case.name),
        )
        table(
            "Aggregator | Rule | Passed, of 11 | Hunt | Huge | NaN",
            (server_row(helly, name, flags) for name, flags in rows),
        )
        if arguments.only in "byzfl.MDA":
            table("ByzFL in `sync` | Passed, of 11", [mda_row(helly), mda_row(helly, "--guarded")])


if __name__ == "__main__":
    main()
