"""The set-up installs what a machine lacks, or names it. The machine is a PATH of stand-ins."""

import shutil
import subprocess
import sys

import pytest
from commands import ROOT

pytestmark = [
    pytest.mark.source,
    pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell"),
]

ROOT_USER = {"id": "echo 0"}
APT = {"apt-get": 'echo "apt-get $*" >&2'}
TOOLS = {"gfortran": "", "c++": "", "pkg-config": ""}


def set_up(folder, programs):
    """Run the script where only `programs`, which maps names to shell code, can be found."""
    for name, code in programs.items():
        (folder / name).write_text(f"#!/bin/sh\n{code}\n")
        (folder / name).chmod(0o755)
    for name in ("cat", "env"):
        (folder / name).symlink_to(shutil.which(name))
    return subprocess.run(
        ["/bin/sh", ROOT / "tools" / "prerequisites.sh"],
        env={"PATH": str(folder), "PYTHON": sys.executable},
        capture_output=True,
        text=True,
        check=False,
    )


def test_a_complete_machine_is_left_alone(tmp_path):
    done = set_up(tmp_path, ROOT_USER | APT | TOOLS)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(
    "user", [ROOT_USER, {"id": "echo 1000", "sudo": 'exec "$@"'}], ids=["root", "sudo"]
)
def test_debian_gets_what_it_lacks(tmp_path, user):
    done = set_up(tmp_path, user | APT | {"c++": ""})
    assert done.returncode == 0
    assert "Missing: a Fortran compiler" in done.stdout
    update, install = done.stderr.splitlines()
    assert update.endswith(" update")
    assert install.endswith(" gfortran pkg-config libopenblas-dev")


def test_a_failed_install_is_an_error(tmp_path):
    assert set_up(tmp_path, ROOT_USER | {"apt-get": "exit 100"}).returncode == 100


@pytest.mark.parametrize("machine", [ROOT_USER, APT | {"id": "echo 1000"}], ids=["other", "user"])
def test_without_apt_or_the_right_to_use_it_the_packages_are_named(tmp_path, machine):
    done = set_up(tmp_path, machine | TOOLS | {"pkg-config": "exit 1"})
    assert done.returncode == 1
    assert "apt-get install libopenblas-dev\n" in done.stderr
    assert "brew install" in done.stderr
