#!/usr/bin/env python3
"""Runs two helly binaries on the same work, and lists every difference in what they do.

    benches/compare_builds.py OLD NEW [--only TEXT]
    benches/compare_builds.py OLD NEW --speed [--only TEXT]

Standard output, standard error, the exit status and all written files are compared byte for byte,
apart from the times that `helly compare` measures. The exit status is 1 if anything differs.
With --speed, both binaries are timed instead. Use release builds.
"""

import argparse
import difflib
import itertools
import json
import math
import os
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT = 120
REPEATS = 5
PAPER = ["deepest", "adaptive"]
CONVEX = ["midextremes", "mendes-herlihy", "vaidya-garg", "hull-meb"]
RULES = [*PAPER, "mda", *CONVEX]
ADVERSARIES = ["random", "silent", "outlier", "non-finite", "split", "drift", "mimic"]
ADVERSARIES += ["sign-flip", "inner-product", "little", "greedy"]
COMMANDS = ["check", "run", "hunt", "gate", "step", "meb", "intersect", "bounds", "compare"]
COMMANDS += ["verify", "convert", "completions"]
REPORTS = "--certificate c.json --html report.html --junit junit.xml"

Files = dict[str, bytes]
Line = dict[str, Any]


@dataclass(frozen=True)
class Case:
    """Commands that run in order, in a folder that starts with `files`."""

    name: str
    commands: list[str]
    files: Files = field(default_factory=dict)


@dataclass(frozen=True)
class Setting:
    """An algorithm, at the least n that its theorem allows."""

    rule: str
    model: str
    inflated: bool = False
    t: int = 1
    d: int = 2

    @property
    def n(self) -> int:
        late = self.model == "async"
        if self.rule == "mda":
            factor = 7 if late else 4
        elif self.inflated or self.model == "non-split":
            factor = 3 + late
        elif self.rule in PAPER:
            factor = max(3, self.d + 1 + late)
        else:
            factor = self.d + 2
        return max(4, factor * self.t + 1)

    def __str__(self) -> str:
        flags = f"--rule {self.rule} --model {self.model} --n {self.n} --t {self.t} --d {self.d}"
        return flags + " --inflated" * self.inflated

    def wide(self) -> "Setting":
        """With d above n. A threshold that grows with d then leaves room for no fault."""
        wide = replace(self, d=self.n + 1)
        return wide if wide.n < wide.d else replace(self, t=0, d=5)


ALGORITHMS = [
    *(Setting(rule, model) for rule in RULES for model in ("sync", "async")),
    *(Setting(rule, model, inflated=True) for rule in PAPER for model in ("sync", "async")),
    Setting("midextremes", "non-split"),
]


def shapes(algorithm: Setting) -> list[Setting]:
    sizes = [(2, 1), (2, 2), (1, 3)]
    return [*(replace(algorithm, t=t, d=d) for t, d in sizes), algorithm.wide()]


# Running and comparing.


def helly(binary: Path, command: str, folder: Path) -> subprocess.CompletedProcess[bytes]:
    """Runs `command`, which may end in `< FILE` or `> FILE`."""
    words = shlex.split(command)
    redirect, name = words[-2:] if words[-2:-1] in (["<"], [">"]) else ("", "")
    done = subprocess.run(
        # The usage lines quote the program's name, so both binaries get the same one.
        ["helly", *(words[:-2] if redirect else words)],
        executable=binary,
        cwd=folder,
        input=(folder / name).read_bytes() if redirect == "<" else b"",
        capture_output=True,
        timeout=TIMEOUT,
        check=False,
    )
    if redirect == ">":
        (folder / name).write_bytes(done.stdout)
    return done


@contextmanager
def scratch(files: Files) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="helly-") as name:
        for path, content in files.items():
            Path(name, path).parent.mkdir(parents=True, exist_ok=True)
            Path(name, path).write_bytes(content)
        yield Path(name)


def contents(folder: Path) -> Files:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def without_times(command: str, output: bytes) -> bytes:
    if not command.startswith("compare") or "-h" in command:
        return output
    if "--json" in command:
        return re.sub(rb'("seconds_per_round":)[^,}]+', rb"\1TIME", output)
    if "--csv" in command:
        return re.sub(rb"(?m),[\d.e-]+(,\d+,[a-z-]+\r?)$", rb",TIME\1", output)
    # A failed row's verdict follows the time, whose width moves it.
    return re.sub(rb"(?m)(  ms|  \d+\.\d+)(?:$| +([a-z-]+)$)", rb"  TIME \2", output)


def observe(binary: Path, case: Case) -> list[Files]:
    """All that each command does, by the name of the stream or file."""
    effects = []
    with scratch(case.files) as folder:
        before = case.files
        for command in case.commands:
            try:
                done = helly(binary, command, folder)
                effect = {
                    "exit status": str(done.returncode).encode(),
                    "stdout": without_times(command, done.stdout),
                    "stderr": done.stderr,
                }
            except subprocess.TimeoutExpired:
                effect = {"exit status": b"timeout"}
            after = contents(folder)
            for name in before.keys() | after.keys():
                if before.get(name) != after.get(name):
                    effect[f"file {name}"] = after.get(name, b"(removed)")
            effects.append(effect)
            before = after
    return effects


def excerpt(old: bytes | None, new: bytes | None) -> str:
    """The first lines that differ. Long ones are cut to the place where they part."""
    if old is None or new is None:
        return f"only from {'NEW' if old is None else 'OLD'}"
    ours, theirs = (text.decode(errors="backslashreplace").split("\n") for text in (old, new))
    blocks = difflib.SequenceMatcher(None, ours, theirs).get_opcodes()
    _, i, end_i, j, end_j = next((block for block in blocks if block[0] != "equal"), blocks[0])
    removed, added = ours[i:end_i][:3], theirs[j:end_j][:3]
    start = (
        max(0, len(os.path.commonprefix(removed[:1] + added[:1])) - 60) if removed and added else 0
    )
    shown = [("-", line) for line in removed] + [("+", line) for line in added]
    return f"line {i + 1}" + "".join(f"\n    {sign} {s[start : start + 160]}" for sign, s in shown)


def compare(old: Path, new: Path, cases: list[Case]) -> int:
    def both(case: Case) -> tuple[list[Files], list[Files]]:
        return observe(old, case), observe(new, case)

    statuses: defaultdict[str, Counter[str]] = defaultdict(Counter)
    differences = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for case, effects in zip(cases, pool.map(both, cases), strict=True):
            for command, ours, theirs in zip(case.commands, *effects, strict=True):
                verb = command.partition(" ")[0]
                statuses[verb if verb in COMMANDS else "other"][ours["exit status"].decode()] += 1
                parts = sorted(ours.keys() | theirs.keys())
                found = [
                    f"{part}: {excerpt(ours.get(part), theirs.get(part))}"
                    for part in parts
                    if ours.get(part) != theirs.get(part)
                ]
                if ours["exit status"] == theirs["exit status"] == b"timeout":
                    found.append("both timed out, so nothing was compared")
                if found:
                    print(f"[{case.name}] helly {command}", *found, sep="\n  ", flush=True)
                differences += len(found)
    # Work that only ever ends in a usage error would compare equal too.
    print("exit statuses of OLD:")
    for verb, counts in sorted(statuses.items()):
        print(f"  {verb:12}", ", ".join(f"{k} x exit {code}" for code, k in sorted(counts.items())))
    commands = sum(len(case.commands) for case in cases)
    print(f"{differences} differences in {commands} commands of {len(cases)} cases")
    return int(differences > 0)


# Inputs. Traces come from OLD, so that both binaries read the same bytes.


def recorded(binary: Path, flags: str) -> bytes:
    with scratch({}) as folder:
        done = helly(binary, f"run {flags}", folder)
    if done.returncode != 0:
        sys.exit(f"helly run {flags} exited {done.returncode}:\n{done.stderr.decode()}")
    return done.stdout


def table(rows: Iterable[Iterable[object]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def gaussian(count: int, d: int) -> list[list[float]]:
    generator = random.Random(count * d)
    return [[generator.gauss(0, 1) for _ in range(d)] for _ in range(count)]


def lattice(count: int, d: int) -> list[list[int]]:
    """Points with many repeats and ties."""
    return [[round(x) for x in row] for row in gaussian(count, d)]


def jsonl(lines: Iterable[Line]) -> bytes:
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def damaged(trace: bytes) -> Iterator[tuple[str, bytes]]:
    """Copies of a trace of three rounds, each wrong in one way."""
    header, *records = map(json.loads, trace.splitlines())
    n, t, d = header["n"], header["t"], header["d"]

    def change(index: int, edit: Callable[[Line], Line]) -> bytes:
        place = (index, 0)
        edited = (r | edit(r) if (r["round"], r["process"]) == place else r for r in records)
        return jsonl([header, *edited])

    def move(index: int, to: Callable[[float], object]) -> bytes:
        return change(index, lambda r: {"value": [to(r["value"][0]), *r["value"][1:]]})

    def keep(wanted: Callable[[Line], bool]) -> bytes:
        return jsonl([header, *filter(wanted, records)])

    def no_view(record: Line) -> Line:
        return {key: value for key, value in record.items() if key != "view"}

    yield "nudged by ulps", move(1, lambda x: x + 5 * math.ulp(x))
    yield "nudged by 1e-13", move(1, lambda x: x + 1e-13)
    yield "nudged by 1e-3", move(2, lambda x: x + 1e-3)
    yield "moved far", move(1, lambda x: x + 50)
    yield "last output moved", move(3, lambda x: x - 1)
    yield "huge output", move(2, lambda _: 1e300)
    yield "NaN output", move(2, lambda _: math.nan)
    yield "infinite input", move(0, lambda _: math.inf)
    yield "fraction", move(1, lambda _: "1/3")
    yield "short view", change(1, lambda r: {"view": r["view"][: n - t - 1]})
    yield "empty view", change(0, lambda _: {"view": []})
    yield "view without itself", change(0, lambda _: {"view": list(range(1, n))})
    yield "repeated sender", change(0, lambda r: {"view": r["view"] * 2})
    yield "wrong dimension", change(1, lambda r: {"value": [*r["value"], 0]})
    yield "wrong iterations", change(0, lambda _: {"iterations": 1000})
    yield "missing record", keep(lambda r: (r["round"], r["process"]) != (2, 1))
    yield "missing round", keep(lambda r: r["round"] != 1)
    yield "missing inputs", keep(lambda r: r["round"] != 0)
    yield "only inputs", keep(lambda r: r["round"] == 0)
    yield "no faulty records", keep(lambda r: r["process"] not in header["faulty"])
    yield "no views", jsonl([header, *map(no_view, records)])
    yield "some views", jsonl([header, *(no_view(r) if r["process"] == 1 else r for r in records)])
    yield "reversed", jsonl([header, *reversed(records)])
    yield "cut", trace[: len(trace) * 2 // 3]

    liar = {"round": 0, "process": n - 1}
    lies = [liar | {"value": [k] * d, "to": list(range(k, n, 2))} for k in (0, 1)]
    others = [r for r in records if (r["round"], r["process"]) != (0, n - 1)]
    heard = [r | {"view": list(range(n))} if r["round"] == 0 and "view" in r else r for r in others]
    yield "equivocation", jsonl([header | {"faulty": header["faulty"] or [n - 1]}, *lies, *heard])


# The work.


def checked(trace: str, flags: str = "", budget: str = "") -> list[str]:
    return [
        f"check {trace} {flags} {budget} {REPORTS}",
        f"check {trace} {flags} {budget} --json",
        f"verify c.json {trace} {flags}",
    ]


def answered(command: str, path: str, flags: str = "") -> list[str]:
    return [
        f"{command} {path} {flags}",
        f"{command} {path} {flags} --json --certificate c.json",
        f"verify c.json {path}",
    ]


def honest_runs() -> Iterator[Case]:
    adversaries, seeds = itertools.cycle(ADVERSARIES), itertools.count()

    def case(setting: Setting, flags: str) -> Case:
        run = f"run {setting} --seed {next(seeds)} --adversary {next(adversaries)} {flags}"
        return Case(run, [f"{run} -o t.jsonl", *checked("t.jsonl")])

    for algorithm in ALGORITHMS:
        for setting in shapes(algorithm):
            yield case(setting, "--rounds 3")
            yield case(setting, "--rounds 2 --network protocol --json")
            yield case(setting, "--rounds 3 --numbers f32")
        yield case(algorithm, f"--rounds 2 {REPORTS}")
        yield case(algorithm, "--rounds 2 --check --json --faulty 0")
        yield case(algorithm, "--epsilon 1/2")
        yield case(algorithm, "--rounds 40 --numbers f32")
        for alpha in ["1.02", "sqrt(2) --force", "3 --force"] if algorithm.rule in PAPER else []:
            yield case(replace(algorithm, t=2, d=3), f"--rounds 2 --alpha {alpha}")
        start = f"run {algorithm} --rounds 3 --inputs in.csv -o t.jsonl"
        for scale in (0, 1, 1e-310, 1e300):
            inputs = table([x * scale for x in row] for row in lattice(algorithm.n, 2))
            commands = [start, *checked("t.jsonl")]
            yield Case(f"run {algorithm}, inputs x {scale}", commands, {"in.csv": inputs})
        few = f"run {algorithm} --rounds 2".replace("--t 1", "--t 2")
        yield Case(few, [few, f"{few} --force -o t.jsonl", *checked("t.jsonl")])
    wrong = ["--numbers exact", "--faulty 9", "--faulty 0,1,2", "--rule custom", "--budget 1"]
    wrong += ["--model non-split", "--rule mda --inflated", "--d 0", "--alpha x", "--rounds 0"]
    yield Case("run, bad usage", ["run", *(f"run --n 7 --t 2 --epsilon 1 {w}" for w in wrong)])


def damaged_runs(old: Path) -> Iterator[Case]:
    claims = [f"--rule {rule}" for rule in RULES]
    claims += ["--rule custom", "--rule custom --contraction 0.99 --validity 3"]
    claims += ["--rule custom --contraction 1/100 --measure diameter"]
    claims += ["--rule custom --validity 1/10", "--rule deepest --inflated", "--inflated=false"]
    claims += ["--model sync", "--model async", "--t 3", "--t 0", "--faulty none", "--n 30"]
    claims += ["--alpha 1.1", "--alpha 5", "--alpha 1/2", "--numbers exact", "--numbers f32"]
    claims += ["--epsilon 10", "--epsilon 1e-9", "--epsilon 1 --r-max 1/100"]
    claims += ["--epsilon 1e-9 --r-max 10", "--ulps 0", "--ulps 1000000"]
    for k, algorithm in enumerate(ALGORITHMS):
        # Each kind of damage meets every algorithm, in shapes that take turns.
        adversary = ["random", "split", "drift"][k % 3]
        flags = f"--rounds 3 --seed {k} --adversary {adversary}"
        traces = [(shape, recorded(old, f"{shape} {flags}")) for shape in shapes(algorithm)]
        variants = zip(*(damaged(trace) for _, trace in traces), strict=True)
        for turn, variant in enumerate(variants, k):
            (setting, _), (damage, trace) = traces[turn % 4], variant[turn % 4]
            yield Case(f"damaged {setting}, {damage}", checked("t.jsonl"), {"t.jsonl": trace})
        for turn, claim in enumerate(claims, k):
            setting, trace = traces[turn % 4]
            yield Case(f"held {setting}", checked("t.jsonl", claim), {"t.jsonl": trace})
        for (setting, trace), budget in zip(traces, (0, 5, 1, 30), strict=True):
            commands = checked("t.jsonl", budget=f"--budget {budget}")
            yield Case(f"budget {setting}", commands, {"t.jsonl": trace})


def stored_files() -> Iterator[Case]:
    folders = ["tests/data/cases", "tests/data/released", "tests/data/formats", "certificates"]
    folders += ["tests/data/servers", "tests/data/verdicts"]
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*")):
        if path.suffix not in (".jsonl", ".csv", ".npy"):
            continue
        name, files = path.name, {path.name: path.read_bytes()}
        if path.suffix == ".jsonl":
            commands = checked(name) + checked(name, "--numbers exact --ulps 0")
        elif path.suffix == ".npy":
            commands = checked(name, "--t 0 --model sync --rule mda") + answered("meb", name)
        elif b"radius" in files[name]:
            commands = answered("intersect", name, "--budget 20000")
        else:
            n = sum(not line.startswith(b"x") for line in files[name].splitlines())
            commands = answered("meb", name) + answered("meb", name, "--numbers exact")
            commands += answered("step", name, f"--n {n} --t {min(3, n // 2)}")
        if (certificate := path.with_suffix(".cert.json")).exists():
            text = certificate.read_bytes()
            # Past the digest, so that the evidence itself is judged.
            forged = text[: len(text) // 2] + text[len(text) // 2 :].replace(b"1", b"2", 1)
            files |= {"s.json": text, "cut.json": text[:-9], "forged.json": forged}
            commands += [f"verify s.json {name} {f}" for f in ("", "--json", "--t 1", "--ulps 3")]
            commands += [f"verify {broken}.json {name}" for broken in ("cut", "forged")]
        yield Case(f"stored {path.relative_to(ROOT)}", commands, files)


def steps() -> Iterator[Case]:
    for setting in (shape for algorithm in ALGORITHMS for shape in shapes(algorithm)):
        n, d = setting.n, setting.d
        commands = answered("step", "v.csv", str(setting))
        commands += answered("step", "ties.csv", f"{setting} --float --round 1")
        commands += answered("step", "nan.csv", f"{setting} --numbers exact")
        files = {"v.csv": table(gaussian(n, d)), "ties.csv": table(lattice(n, d))}
        files["nan.csv"] = table([*lattice(n - 1, d), ["NaN"] * d])
        yield Case(f"step {setting}", commands, files)
    files = {"v.csv": table(gaussian(7, 2))}
    files["empty.csv"] = (ROOT / "tests/data/cases/empty-safe-area.csv").read_bytes()
    for rule, model in itertools.product([*RULES, "custom"], ["sync", "async", "non-split"]):
        step = f"step --rule {rule} --model {model}"
        commands = answered(step, "empty.csv", "--n 7 --t 3")
        commands += answered(step, "v.csv", "--n 7 --t 1 --alpha 1.2")
        commands += answered(step, "v.csv", "--n 7 --t 3 --inflated")
        wrong = ["--n 5 --t 1", "--n 20 --t 1", "--n 7 --t 1 --budget 1", "--n 7 --t 1 --d 3"]
        yield Case(step, commands + [f"{step} v.csv {flags}" for flags in wrong], files)


def balls() -> Iterator[Case]:
    sizes = [(1, 2), (6, 1), (7, 2), (9, 3), (6, 10), (300, 3)]
    for (count, d), points in itertools.product(sizes, (gaussian, lattice)):
        name, rows = f"{points.__name__} {count} x {d}", points(count, d)
        commands = ["meb - < p.csv", "meb p.csv --approximate 0", "meb p.csv --approximate 0.01"]
        commands += ["meb p.csv --approximate 0.5 --json", "meb p.csv --float --json"]
        for flags in ("", "--float", "--numbers exact", "--numbers f32"):
            commands += answered("meb", "p.csv", flags)
        yield Case(f"meb {name}", commands, {"p.csv": table(rows)})
        if count > 9:
            continue
        for t, model in itertools.product((1, 2, 3), ("sync", "async")):
            commands = answered("intersect --view", "p.csv", f"--n {count} --t {t} --model {model}")
            yield Case(f"intersect view {name}", commands, {"p.csv": table(rows)})
        for radius in (0, 0.6 * d**0.5, 1.1 * d**0.5, 10):
            head = [*(f"x{i}" for i in range(d)), "radius"]
            file = table([head, *([*row, radius * (1 + i / 9)] for i, row in enumerate(rows))])
            flags = ("", "--beta 2", "--budget 1")
            commands = [c for f in flags for c in answered("intersect", "b.csv", f)]
            yield Case(f"intersect {name}, radius {radius:g}", commands, {"b.csv": file})
    broken = [b"", b"1,2\n3\n", b"x,y\n1,NaN\n", b"x,radius\n0,-1\n", b"1/0\n", b"x;y\n1,5;2\n"]
    for file in broken:
        commands = ["meb p.csv", "meb p.csv --json", "intersect p.csv", "meb missing.csv"]
        yield Case(f"meb of {file!r}", commands, {"p.csv": file})


def bounds() -> Iterator[Case]:
    sizes = ["--n 4 --t 0 --d 1", "--n 3 --t 1 --d 1", "--n 7 --t 2 --d 2", "--n 9 --t 2 --d 1000"]
    sizes += ["--n 100 --t 7 --d 3 --epsilon 1e-6 --r-max 10", "--n 15 --t 2 --d 2 --epsilon 0"]
    variants = [f"--rule {rule}" for rule in RULES]
    variants += ["--rule custom", "--rule custom --contraction 2/3 --measure diameter --validity 2"]
    variants += ["--inflated", "--rule mda --inflated", "--alpha 1/2", "--alpha sqrt(3)"]
    variants += ["--rule adaptive --alpha 1.2", "--rule adaptive --inflated --alpha 1.02"]
    for variant, model in itertools.product(variants, ("sync", "async", "non-split")):
        command = f"bounds {variant} --model {model}"
        chosen = sizes[:2] if model == "non-split" else sizes
        yield Case(command, [f"{command} {size}{f}" for size in chosen for f in ("", " --json")])


def hunts() -> Iterator[Case]:
    objectives = itertools.cycle(["contraction", "validity", "inflation", "rounding"])
    for seed, algorithm in enumerate(ALGORITHMS):
        hunt = f"hunt {algorithm} --seed {seed} --budget 40"
        commands = [f"{hunt} -o h.jsonl", "verify h.cert.json h.jsonl"]
        commands += [f"{hunt} --objective {next(objectives)} --numbers f32 --json -o f32.jsonl"]
        yield Case(hunt, [*commands, f"{hunt} --ulps 0 -o strict.csv"])
    hunt = "hunt --n 7 --t 2 --seed 1 --budget 300"
    commands = [f"{hunt} --shard {i}/2 --json > {i}.json" for i in (1, 2)]
    commands += ["hunt --merge 1.json 2.json -o h.jsonl", "hunt --merge 1.json -o h.jsonl"]
    commands += [f"hunt --t 2 {flags} -o h.jsonl" for flags in ("--n 5", "--n 7 --budget 0")]
    yield Case("hunt in shards", commands)


def gates(old: Path) -> Iterator[Case]:
    def traces(seed: int) -> list[bytes]:
        return [recorded(old, f"{a} --rounds 3 --seed {seed}") for a in ALGORITHMS[::3]]

    first = traces(1)
    broken = [dict(damaged(first[0]))[name] for name in ("moved far", "cut", "no views")]
    folders = {"same": first, "other": traces(2), "fewer": first[1:], "broken": broken}
    files = {f"{name}/{i}.jsonl": t for name, held in folders.items() for i, t in enumerate(held)}
    files["released.json"] = (ROOT / "tests/data/gate/baseline-1.json").read_bytes()

    def gate(folder: str, flags: str = "", baseline: str = "b.json") -> str:
        return f"gate {folder} --root {folder} --baseline {baseline} {flags}"

    commands = [gate("same"), gate("same", "--update"), gate("same", baseline="released.json")]
    for folder in folders:
        commands += [gate(folder, "--junit g.xml --markdown g.md"), gate(folder, "--json")]
    commands += [gate("other", f"--shard {i}/2 --json > {i}.json") for i in (1, 2)]
    commands += [
        f"gate --merge {shards} --baseline b.json" for shards in ("1.json 2.json", "1.json")
    ]
    commands += [gate("other", "--margin 500%"), gate("same", "--budget 1")]
    commands += [gate("same", "--ulps 0"), gate("broken", "--update"), gate("fewer", "--update")]
    yield Case("gate", [*commands, gate("fewer", "--update --prune")], files)


def conversions(old: Path) -> Iterator[Case]:
    for flags in ("--adversary non-finite", "--model async --numbers f32", "--rule adaptive"):
        trace = recorded(old, f"--n 9 --t 2 --rounds 3 {flags}")
        lines = trace.splitlines(keepends=True)
        files = {
            "t.jsonl": trace,
            "a.jsonl": b"".join(lines[::2]),
            "b.jsonl": b"".join(lines[1::2]),
        }
        commands = ["convert a.jsonl b.jsonl", "check - < t.jsonl", "check b.jsonl"]
        commands += ["convert t.jsonl --numbers exact", "convert t.jsonl -o out.csv --json"]
        for suffix in ("jsonl.gz", "csv", "tsv", "csv.gz", "npy"):
            header = "--t 2 --model sync --faulty 7,8" if suffix == "npy" else ""
            commands += [f"convert t.jsonl -o out.{suffix}", f"convert out.{suffix} {header}"]
            commands += [f"check out.{suffix} {header}"]
        yield Case(f"convert {flags}", commands, files)


def programs() -> Iterator[Case]:
    """Rules behind --exec. Each answers with one write, so that no message depends on a race."""
    answers = {
        "mean": "say({'value': [sum(c) / len(c) for c in zip(*values)], 'iterations': 2})",
        "first value": "say({'value': values[0]})",
        "NaN": "say({'value': [float('nan'), None]})",
        "wrong length": "say({'value': [1]})",
        "no value": "say({'values': [1, 2]})",
        "not numbers": "say({'value': ['a', 'b']})",
        "not JSON": "write('hello\\n')",
        "extra line": "write('{\"value\": [0, 0]}\\n' * 2)",
        "no line end": "write('{\"value\": [0, 0]}'); break",
        "dies": "sys.exit(7)",
        "dies later": "say({'value': values[0]}) if step['round'] == 0 else sys.exit('giving up')",
        "hangs": "pass",
    }
    for name, answer in answers.items():
        source = f"""import json, os, sys
def write(text): os.write(1, text.encode())
def say(answer): write(json.dumps(answer) + '\\n')
for step in map(json.loads, sys.stdin):
    values = step['values']
    {answer}
"""
        rule = (
            f"--n 5 --t 1 --rule mda --exec {shlex.quote(shlex.join([sys.executable, 'rule.py']))}"
        )
        commands = [f"run {rule} --rounds 2 -o t.jsonl --check"]
        if name == "hangs":
            commands[0] += " --timeout 0.5"
        else:
            commands += [f"run {rule} --rounds 2 -o t.jsonl --json"]
            commands += [f"hunt {rule} --budget 5 --threads 1 -o h.jsonl"]
        yield Case(f"exec {name}", commands, {"rule.py": source.encode()})
    missing = ["./no-such-program", "''", '"\'unclosed"']
    yield Case("exec nothing", [f"run --n 4 --t 1 --rounds 1 --exec {text}" for text in missing])


def pages() -> Iterator[Case]:
    commands = ["", "-h", "--help", "--version", "help run", "chekc", "check", "run --unknown"]
    commands += [f"{command} {flag}" for command in COMMANDS for flag in ("-h", "--help")]
    commands += [f"completions {shell}" for shell in ("bash", "zsh", "fish")]
    yield Case("help", commands)
    for flags in ("", "--d 1 --csv", "--seed 3 --json"):
        yield Case("compare", [f"compare --t 1 --rounds 2 {flags}"])


def all_cases(old: Path) -> list[Case]:
    groups = [honest_runs(), damaged_runs(old), stored_files(), steps(), balls(), bounds()]
    groups += [hunts(), gates(old), conversions(old), programs(), pages()]
    return [case for group in groups for case in group]


# Speed.


def workloads() -> Iterator[Case]:
    """Every command of these cases is timed."""
    for setting, rounds in [
        (Setting("deepest", "sync", t=33), 3),
        (Setting("deepest", "async", inflated=True, t=3, d=10_000), 3),
        (Setting("adaptive", "sync", t=10), 20),
        (Setting("mda", "sync", t=8, d=2000), 6),
        (Setting("midextremes", "async", t=8), 12),
    ]:
        commands = [f"run {setting} --rounds {rounds} --seed 1 -o t.jsonl"]
        commands += ["check t.jsonl --certificate c.json", "verify c.json t.jsonl"]
        yield Case(f"{setting.rule}, n = {setting.n}, d = {setting.d}", commands)
    for setting in [
        Setting("deepest", "sync", inflated=True, t=5, d=1000),
        Setting("hull-meb", "async", t=8, d=3),
    ]:
        view = {"v.csv": table(gaussian(setting.n, setting.d))}
        name = f"{setting.rule}, n = {setting.n}, d = {setting.d}"
        yield Case(name, [f"step v.csv {setting} --float"], view)


def seconds(binary: Path, command: str, folder: Path) -> float:
    started = time.perf_counter()
    done = helly(binary, command, folder)
    if done.returncode != 0:
        sys.exit(f"{binary} {command} exited {done.returncode}:\n{done.stderr.decode()}")
    return time.perf_counter() - started


def speed(old: Path, new: Path, cases: list[Case]) -> int:
    print(f"{f'best of {REPEATS}':44}{'OLD':>9}{'NEW':>9}  NEW / OLD")
    ratios = []
    for case in cases:
        with scratch(case.files) as ours, scratch(case.files) as theirs:
            for command in case.commands:
                # Taking turns spreads the machine's other load over both.
                pairs = [
                    (seconds(old, command, ours), seconds(new, command, theirs))
                    for _ in range(REPEATS)
                ]
                before, after = map(min, zip(*pairs, strict=True))
                ratios.append(after / before)
                name = f"{command.split()[0]:7}{case.name}"
                print(f"{name:44}{before:7.3f} s{after:7.3f} s{ratios[-1]:11.2f}", flush=True)
    print(f"{'geometric mean':62}{math.prod(ratios) ** (1 / len(ratios)):11.2f}")
    return 0


def executable(name: str) -> Path:
    if (found := shutil.which(name, path=os.curdir) or shutil.which(name)) is None:
        raise argparse.ArgumentTypeError(f"{name} is no executable")
    return Path(found).resolve()


def main() -> int:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("old", metavar="OLD", type=executable, help="the binary to compare with")
    parser.add_argument("new", metavar="NEW", type=executable, help="the binary under test")
    parser.add_argument("--speed", action="store_true", help="compare times instead of results")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="only cases with TEXT in the name"
    )
    options = parser.parse_args()
    cases = workloads() if options.speed else all_cases(options.old)
    chosen = [case for case in cases if options.only in case.name]
    if not chosen:
        parser.error(f"no case has {options.only!r} in its name")
    return (speed if options.speed else compare)(options.old, options.new, chosen)


if __name__ == "__main__":
    sys.exit(main())
