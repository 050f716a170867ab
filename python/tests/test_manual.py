"""The manual's Python does what it says."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import helly


def test_the_tutorial_runs_with_the_package(repository):
    page = (repository / "docs/start/tutorial.md").read_text()
    for name, program in re.findall(r"`(\w+\.py)`:\n\n```python\n(.*?)```", page, re.DOTALL):
        Path(name).write_text(program)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    blocks = re.findall(r"```console\n(.*?)```", page, re.DOTALL)
    status = 0
    for exchange in (exchange for block in blocks for exchange in f"\n{block}".split("\n$ ")[1:]):
        line, *expected = exchange.splitlines()
        ran = subprocess.run(
            ["sh", "-c", f"(exit {status}); {line}"],
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
            check=False,
        )
        printed = iter(line.rstrip() for line in ran.stdout.splitlines())
        assert all(line in printed for line in expected if line != "..."), ran.stdout + ran.stderr
        status = ran.returncode
    assert Path("test_median.py").exists() and Path("median.jsonl").exists()


@pytest.mark.parametrize("page", ["README.md", "docs/guides/python.md"])
def test_the_examples_run(repository, page):
    programs = re.findall(r"```python\n(.*?)```", (repository / page).read_text(), re.DOTALL)
    assert programs
    for program in programs:
        exec(program, {"np": np, "helly": helly})  # noqa: S102
