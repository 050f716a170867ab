#!/usr/bin/env python3
"""Measures helly beside its peers and its own baselines, and prints the tables of docs/results/performance.md.

    benches/measure.py [SECTION...]

The sections are those of SECTIONS below, by default all. `peers` needs g++, Debian's libcgal-dev and
python3-venv, and fetches cyminiball, byzfl and the miniball crate into target/peers. `models` installs
Flower, SciPy and this checkout there, unless MODELS_PYTHON names a Python that has them, and needs 8 GB.
`worst` prints the tables of docs/results/worst-cases.md, and leaves its traces in target/tmp. Memory is
read with GNU time.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HELLY = os.environ.get("HELLY", str(ROOT / "target/release/helly"))
DATA, PEERS = ROOT / "target/tmp", ROOT / "target/peers"
SETS = ["100000x3", "20000x10", "2000x30", "60x3000"]
PEER_LIMIT = 30


def sh(*command: object, codes: Iterable[int] = (0,), timeout: float | None = None) -> str:
    done = subprocess.run([str(word) for word in command], cwd=DATA, capture_output=True, text=True, timeout=timeout)
    if done.returncode not in codes:
        sys.exit(f"{command} exited {done.returncode}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def best(*command: object, codes: Iterable[int] = (0,), least: int = 1) -> float:
    """The best wall time of at least `least` runs, and up to nine in three seconds, with the output thrown away."""
    times: list[float] = []
    while len(times) < least or len(times) < 9 and sum(times) < 3:
        started = time.perf_counter()
        code = subprocess.run([str(word) for word in command], cwd=DATA, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
        times.append(time.perf_counter() - started)
        if code not in codes:
            sys.exit(f"{command} exited {code}")
    return min(times)


def helly(arguments: str, codes: Iterable[int] = (0,)) -> float:
    return best(HELLY, *arguments.split(), codes=codes)


def megabytes(arguments: str) -> int:
    sh("time", "-f", "%M", "-o", "memory", HELLY, *arguments.split())
    return int((DATA / "memory").read_text()) // 1024


def span(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.2g}×" if ratio < 1 else f"{ratio:.1f}×"


def table(head: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {head} |\n|{' --- |' * (head.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def criterion(name: str) -> float:
    return json.loads((ROOT / "target/criterion" / name / "new/estimates.json").read_text())["median"]["point_estimate"] / 1e9


def setting(n: int, t: int, d: int) -> str:
    return f"--n {n} --t {t} --d {d} --seed 1" + (" --inflated" if n <= (d + 1) * t else "")


def build_peers() -> None:
    sources, pip = ROOT / "benches/peers", PEERS / "venv/bin/pip"
    (PEERS / "src").mkdir(parents=True, exist_ok=True)
    if not (PEERS / "cgal").exists():
        sh("g++", "-std=c++17", "-O3", "-DNDEBUG", sources / "cgal.cpp", "-o", PEERS / "cgal", "-lgmp", "-lmpfr")
    if not pip.exists():
        sh(sys.executable, "-m", "venv", PEERS / "venv")
    sh(pip, "install", "numpy<2", "cython<3", "scipy", "setuptools", "wheel")
    sh(pip, "install", "--no-build-isolation", "cyminiball")
    sh(pip, "install", "--no-deps", "byzfl==0.0.11")
    shutil.copy2(sources / "welzl.rs", PEERS / "src/main.rs")
    # nalgebra is named for its default features, without which doubles are no field.
    needs = 'miniball = "0.5"\nnalgebra = "0.32"'
    (PEERS / "Cargo.toml").write_text(f'[package]\nname = "welzl"\nedition = "2024"\n[dependencies]\n{needs}\n[workspace]\n')
    sh("cargo", "build", "--release", "--manifest-path", PEERS / "Cargo.toml")


def peer(ours: float, answer: float, *command: object) -> list[str]:
    """A peer's time, and its ratio to ours. The peer prints its answer, which must be ours, and its time."""
    try:
        words = sh(*command, timeout=PEER_LIMIT).split()
    except subprocess.TimeoutExpired:
        return [f"over {PEER_LIMIT} s", ""]
    if not words:
        return ["no such dimension", ""]
    assert abs(float(words[0]) / answer - 1) < 1e-6, (command, words, answer)
    return [span(float(words[1])), times(float(words[1]) / ours)]


def peers() -> None:
    build_peers()
    sh("cargo", "bench", "--bench", "targets", "--", "ball|mda|deepest|scratch")
    python = (PEERS / "venv/bin/python", ROOT / "benches/peers/python_peers.py")
    radii = {name: json.loads(sh(HELLY, "meb", f"{name}.csv", "--float", "--json"))["radius_squared"] for name in SETS}

    def exact(name: str) -> list[str]:
        assert abs(float(sh(PEERS / "cgal", f"{name}.csv")) / radii[name] - 1) < 1e-12
        ours, theirs = helly(f"meb {name}.csv --json"), best(PEERS / "cgal", f"{name}.csv")
        shown = helly(f"meb {name}.csv")
        return [name, span(shown), span(ours), span(theirs), times(theirs / shown), times(theirs / ours)]

    def rounded(name: str) -> list[str]:
        ours, path = criterion(f"float-ball-{name}"), f"{name}.csv"
        gaertner = peer(ours, radii[name], *python, "gaertner", path)
        return [name, span(ours), *gaertner, *peer(ours, radii[name], PEERS / "target/release/welzl", path)]

    def step(name: str) -> list[str]:
        ours, scratch = criterion(f"deepest-{name}"), [criterion(f"scratch-{kind}-{name}") for kind in ("exact", "float")]
        return [name.replace("-", ", "), span(ours), *(cell for x in scratch for cell in (span(x), times(x / ours)))]

    table("Points | `helly meb` | with `--json` | CGAL | Speed-up | with `--json`", map(exact, SETS))
    table("Points | helly | Gärtner | Speed-up | `miniball` crate | Speed-up", map(rounded, SETS))
    mean = json.loads(sh(HELLY, *"step 25x100.csv --n 25 --t 5 --rule mda --float --json".split()))["value"][0]
    ours = criterion("mda-25-5-100")
    table("n, t, d | helly | ByzFL | Speed-up", [["25, 5, 100", span(ours), *peer(ours, mean, *python, "mda", "25x100.csv")]])
    table("n, t, d | One step | Exact balls | Speed-up | Float balls | Speed-up", map(step, ["100-33-2", "100-24-3"]))


def execution(n: int, t: int, d: int, rounds: int, flags: str = "") -> list[object]:
    run = helly(f"run {setting(n, t, d)} --rounds {rounds} {flags} -o t.jsonl")
    check, certify = helly("check t.jsonl"), helly("check t.jsonl --certificate c.json")
    verify, size = helly("verify c.json t.jsonl"), (DATA / "c.json").stat().st_size
    ratios = [times(check / run), times(verify / check)]
    return [f"{n}, {t}, {d:,}", rounds, span(run), span(check), span(certify), span(verify), *ratios, f"{size / 1e6:.2g} MB"]


EXECUTION = "n, t, d | Rounds | `run` | `check` | with certificate | `verify` | check / run | verify / check | Certificate"


def executions() -> None:
    sizes = [(100, 33, 2, 3), (100, 24, 3, 3), (31, 10, 10, 3), (16, 5, 20_000, 3), (31, 10, 2, 20), (13, 4, 10_000, 3)]
    table(EXECUTION, (execution(*size) for size in sizes))


def scaling() -> None:
    def row(n: int, t: int, d: int, rounds: int) -> list[object]:
        run = helly(f"run {setting(n, t, d)} --rounds {rounds} -o t.jsonl")
        return [f"{n}, {t}, {d:,}", f"{rounds:,}", span(run), span(helly("check t.jsonl")), f"{megabytes('check t.jsonl')} MB"]

    sizes = [(7, 2, 2, rounds) for rounds in (1_000, 10_000, 100_000)] + [(7, 2, 10**k, 2) for k in (4, 5, 6)]
    table("n, t, d | Rounds | `run` | `check` | Memory of `check`", (row(*size) for size in sizes))


def threads() -> None:
    (DATA / "many").mkdir(exist_ok=True)
    for seed in range(24):
        sh(HELLY, *f"run --n 31 --t 10 --d 2 --rounds 6 --seed {seed} -o many/{seed}.jsonl".split())
    sh(HELLY, *"gate many --baseline baseline.json --update".split())
    sh(HELLY, *f"run {setting(100, 24, 3)} --rounds 3 -o t.jsonl".split())
    sh(HELLY, *f"run {setting(61, 20, 2)} --rounds 40 -o long.jsonl".split())
    work = {
        "`check`, 3 rounds at 100, 24, 3": "check t.jsonl",
        "`check`, 40 rounds at 61, 20, 2": "check long.jsonl",
        "`gate`, 24 traces of 6 rounds at 31, 10, 2": "gate many --baseline baseline.json",
        "`hunt`, 10,000 executions at 7, 2, 2": "hunt --n 7 --t 2 --d 2 --seed 1 --budget 10000 -o worst.jsonl",
    }
    pairs = ((name, *(helly(f"{command} --threads {k}") for k in (1, 2))) for name, command in work.items())
    table("Work | One thread | Two | Speed-up", ([name, span(one), span(two), times(one / two)] for name, one, two in pairs))


def full_views(n: int, t: int, d: int) -> list[object]:
    """One round in which every process sees the same n Gaussian values: as many candidates as a view can have."""
    generator, budget = random.Random(1), ["--budget", 10**9]
    rows = [[generator.gauss(0, 1) for _ in range(d)] for _ in range(n)]
    (DATA / "view.csv").write_text("".join(",".join(map(repr, row)) + "\n" for row in rows))
    flags = f"--n {n} --t {t} --model sync --rule deepest".split() + (["--inflated"] if n <= (d + 1) * t else [])

    def timed(*arguments: object) -> tuple[float, str]:
        started = time.perf_counter()
        output = sh(HELLY, *arguments)
        return time.perf_counter() - started, output

    step, output = timed("step", "view.csv", "--float", "--json", *flags, *budget)
    records = [{"round": 0, "process": p, "value": row, "view": list(range(n))} for p, row in enumerate(rows)]
    records += [{"round": 1, "process": p, "value": json.loads(output)["value"]} for p in range(n)]
    (DATA / "t.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    check, _ = timed("check", "t.jsonl", "--certificate", "c.json", *flags, *budget)
    verify, _ = timed("verify", "c.json", "t.jsonl", *flags)
    size, balls = (DATA / "c.json").stat().st_size, (DATA / "c.json").read_bytes().split(b'"views"')[0].count(b"]],[[") + 1
    return [f"{n}, {t}, {d:,}", f"{balls:,}", span(step), span(check), span(verify), f"{size / 1e6:.3g} MB"]


FULL_VIEWS = "n, t, d | Candidate balls | `step` | `check` with certificate | `verify` | Certificate"


def growth() -> None:
    sizes = [(31, 10, 2), (100, 33, 2), (301, 100, 2), (100, 24, 3), (100, 16, 5), (31, 10, 10), (25, 5, 1000)]
    table(FULL_VIEWS, (full_views(*size) for size in sizes))
    sh(HELLY, *"run --n 51 --t 12 --d 1000 --rule mda --rounds 3 -o t.jsonl".split())
    hopeless = helly("check t.jsonl --rule deepest --inflated", codes=(1, 3))
    table("51, 12, 1,000, 3 rounds | `check`", [["as `mda`", span(helly("check t.jsonl"))], ["as `deepest`", span(hopeless)]])


def corner() -> None:
    table(FULL_VIEWS, (full_views(n, (n - 1) // 3, 1000) for n in (13, 16, 19, 22, 24)))


def midmeans() -> None:
    def row(n: int, t: int, d: int, model: str) -> list[object]:
        run = helly(f"run --n {n} --t {t} --d {d} --model {model} --rule midmeans --seed 1 --rounds 3 -o t.jsonl")
        check, verify = helly("check t.jsonl --certificate c.json"), helly("verify c.json t.jsonl")
        return [f"{n}, {t}, {d:,}", model, span(run), span(check), span(verify)]

    sizes = [(100, 33, 1000, "sync"), (100, 33, 1000, "async"), (51, 12, 100_000, "sync")]
    table("n, t, d | Model | `run` | `check` with certificate | `verify`", (row(*size) for size in sizes))


def models() -> None:
    python = os.environ.get("MODELS_PYTHON", str(PEERS / "models/bin/python"))
    if "MODELS_PYTHON" not in os.environ:
        sh(sys.executable, "-m", "venv", PEERS / "models")
        sh(python, "-m", "pip", "install", "flwr", "scipy", ROOT)

    def row(d: int, rule: str, theirs: float, hosted: float, verified: float) -> list[object]:
        step = f"step clients.npy --rule {rule} --t 5 --output {rule}.npy"
        ours, memory = best(HELLY, *step.split(), least=3), megabytes(step) * 2**20 / (DATA / "clients.npy").stat().st_size
        speeds = [span(theirs), span(ours), times(theirs / ours), span(hosted), times(theirs / hosted)]
        return [f"{d:,}", f"`{rule}`", *speeds, f"{memory:.2f}×", span(verified), times(verified / hosted)]

    def rows(d: int) -> list[list[object]]:
        seconds = json.loads(sh(python, ROOT / "benches/peers/models.py", d))
        return [row(d, rule, *three) for rule, three in seconds.items()]

    head = "d | Rule | The library | `step --output` | Speed-up | `check_step` | Speed-up | Memory / input | `verify` | verify / check"
    table(head, (row for d in (10**6, 25 * 10**6) for row in rows(d)))
    (DATA / "clients.npy").unlink()
    table(OUTCOMES, [outcomes("25, 1,000,000", "round.npy", "--t 5 --validity 2")])


OUTCOMES = "n, d | Claims | `check` | Its memory | with certificate | `verify` | verify / check"


def outcomes(size: str, trace: str, claims: str) -> list[object]:
    flags = f"{trace} --model sync --rule custom --contraction 0.9 {claims}"
    check, certify = helly(f"check {flags}"), helly(f"check {flags} --certificate c.json")
    verify, memory = helly(f"verify c.json {flags}"), megabytes(f"check {flags}")
    return [size, f"`{claims}`", span(check), f"{memory} MB", span(certify), span(verify), times(verify / check)]


def crowds() -> None:
    generator = random.Random(1)
    points = [[generator.gauss(0, 1) for _ in range(2)] for _ in range(10_000)]
    records = ({"round": k, "process": p, "value": [x / 4**k for x in point]} for k in (0, 1) for p, point in enumerate(points))
    (DATA / "crowd.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    claims = ["--validity 2", "--validity box --measure diameter", "--validity convex"]
    table(OUTCOMES, (outcomes("10,000, 2", "crowd.jsonl", f"--t 5 {claim}") for claim in claims))
    table(EXECUTION, (execution(n, t, 1, 1, flags) for n, t, flags in [(400, 133, ""), (1000, 333, ""), (1000, 333, "--model async")]))


def other_rules() -> None:
    def row(rule: str, n: int, t: int, d: int) -> list[object]:
        """Five Gaussian views of n values at the default budget. A refused step exits 3."""
        seconds, refused = [], 0
        for seed in range(5):
            generator = random.Random(seed)
            (DATA / "view.csv").write_text("".join(",".join(repr(generator.gauss(0, 1)) for _ in range(d)) + "\n" for _ in range(n)))
            flags = f"--n {n} --t {t} --model sync --rule {rule} --float" + (" --inflated" if rule == "adaptive" else "")
            started = time.perf_counter()
            refused += not sh(HELLY, "step", "view.csv", *flags.split(), codes=(0, 3))
            seconds.append(time.perf_counter() - started)
        return [f"`{rule}`", f"{n}, {t}, {d}", span(sorted(seconds)[2]), refused]

    cases = [("adaptive", 16, 5, d) for d in (4, 6, 8)] + [("vaidya-garg", 9, 2, 2), ("vaidya-garg", 21, 5, 2)]
    cases += [(rule, *size) for size in ((101, 25, 2), (15, 2, 5)) for rule in ("mendes-herlihy", "hull-meb", "midextremes")]
    table("Rule | n, t, d | Median `step` | Refused, of 5", (row(*case) for case in cases))


def hunt(rule: str, model: str, objective: str, n: int, t: int, d: int, inflated: bool = False) -> list[object]:
    flags = f"--rule {rule} --model {model} --objective {objective} --n {n} --t {t} --d {d}" + " --inflated" * inflated
    trace = f"{rule}-{objective}-{model}{'-inflated' * inflated}.jsonl"
    started = time.perf_counter()
    found = json.loads(sh(HELLY, "hunt", *flags.split(), "--seed", os.environ.get("SEED", 1), "--budget", 30_000, "-o", trace, "--json"))
    figures = [f"{x:.4f}" if x else "" for x in (found["bound"], found["worst"])]
    return [f"`{rule}`", objective, model + ", inflated" * inflated, f"{n}, {t}, {d}", *figures, span(time.perf_counter() - started)]


def worst() -> None:
    cases = [("sync", "contraction", 7, 2, 2), ("sync", "contraction", 7, 2, 1, True)]
    cases += [("async", "contraction", 17, 4, 2, inflated) for inflated in (False, True)]
    cases += [("sync", "validity", 19, 6, 2, inflated) for inflated in (False, True)]
    cases += [("async", "validity", 17, 4, 2), ("async", "validity", 25, 6, 2, True), ("sync", "inflation", 28, 9, 3, True)]
    head = "Rule | Objective | Model | n, t, d | Proved | Found | Time"
    table(head, (hunt("deepest", *case) for case in cases))
    both, networks = ("contraction", "validity"), [("sync", 10, 3, 2), ("async", 13, 3, 2)]
    claims = {"midmeans": both, "trimmed-mean": both, "trimmed-midpoint": both[:1], "median": both[1:]}
    cases = [(rule, model, objective, *size) for rule in claims for objective in claims[rule] for model, *size in networks]
    cases += [(rule, "server", "validity", 9, 3, 2) for rule in ("trimmed-mean", "median", "geometric-median", "krum", "multi-krum")]
    cases += [("bulyan", "server", "validity", 11, 2, 2), ("w-msr", "sync", "validity", 10, 3, 2)]
    table(head, (hunt(*case) for case in cases))


SECTIONS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (peers, models, executions, crowds, scaling, threads, growth, corner, midmeans, other_rules, worst)
}

if __name__ == "__main__":
    DATA.mkdir(parents=True, exist_ok=True)
    if "HELLY" not in os.environ:
        sh("cargo", "build", "--release")
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
