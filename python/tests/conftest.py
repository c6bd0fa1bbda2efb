"""The tests import the installed wheel. `scripts/test.sh` builds it, and says where it and the binary are."""

import os
import subprocess

import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the binary that cargo built."""

    def run(arguments):
        subprocess.run([os.environ["ENGRAIN_BINARY"], "-q", *arguments.split()], check=True)

    return run
