"""Programs that use `serve` and `Trace` work with the package, and with `examples/helly.py`."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import helly

RECORDER = """
import array, fractions, helly, numpy
value = [0.1, -0.0, 1e300, [2**53 + 1, fractions.Fraction(1, 3)], array.array("f", [0.1]), -numpy.inf]
for numbers in ["f64", "f32", "f16", "exact"]:
    with helly.Trace(numbers, n=numpy.int8(1), t=0, model="sync", rule="custom", numbers=numbers) as trace:
        trace.record(0, 0, value)
with helly.Trace("server", n=5, t=1, model="server", rule="multi-krum") as trace:
    for client, (x, weight) in enumerate([(0, 1), (1, 1), (2, 2), (4, numpy.int64(4)), (90, 0.5)]):
        trace.record(0, client, numpy.array([[x]]), weight=weight)
    trace.output(0, 21 / 8, view=range(5))
try:
    with helly.Trace("server", n=1, t=0, model="sync", rule="mda") as trace:
        trace.record(0, 0, None)
except TypeError:
    pass
"""


@pytest.fixture(params=["package", "file"], autouse=True)
def source(request, repository, scratch):
    if request.param == "file":
        shutil.copy(repository / "examples/helly.py", ".")


def test_a_served_rule_passes(repository, command):
    shutil.copy(repository / "examples/rule.py", ".")
    ran = command(
        f"run --n 5 --t 1 --rule mda --rounds 3 --check --exec '{sys.executable} rule.py'"
    )
    assert ran.returncode == 0, ran


def test_the_recorder_loses_no_bit_and_records_a_server(command):
    Path("recorder.py").write_text(RECORDER)
    subprocess.run([sys.executable, "recorder.py"], check=True)
    tail = '"9007199254740993/1","1/3",0.10000000149011612,"-Infinity"]}'
    assert command("convert f64").stdout.strip().endswith(f"[0.1,-0.0,1e300,{tail}")
    for numbers in ["f32", "f16", "exact"]:
        assert command(f"convert {numbers} -o {numbers}.npy").returncode == 2
        line = command(f"convert {numbers}").stdout.splitlines()[1]
        assert '["0x1.999999999999ap-4",' in line and '"9007199254740993/1","1/3"' in line
    assert helly.check("server").verdict == "holds"
    assert not list(Path().glob("*.tmp"))
