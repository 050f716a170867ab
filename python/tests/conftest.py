import shlex
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the `helly` command that was installed with the package."""

    def run(arguments):
        program = Path(sys.executable).with_name("helly")
        return subprocess.run(
            [program, *shlex.split(arguments)], capture_output=True, text=True, check=False
        )

    return run
