"""Running other programs, for the tests that build and install a fresh copy."""

import os
import subprocess
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# These tests are about packaging, and an unoptimized build is several times quicker.
QUICK_BUILD = "-Doptimization=0"


def run(*command, cwd=None, fails=False, **variables):
    """Run `command` with extra environment `variables`, check its status, return its output."""
    # The build tools beside this Python must be found even if its venv is not activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | {"PATH": path} | {name: str(v) for name, v in variables.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout
