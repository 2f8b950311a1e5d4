"""Each way to install gives a package that works, outside the checkout and inside it."""

import os
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from commands import QUICK_BUILD, ROOT, run

pytest.importorskip("mesonpy")
pytestmark = pytest.mark.install
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")

LMOD = Path("/usr/share/lmod/lmod")
CHECK = """
import numpy as np, rsvdlapack
sigma = rsvdlapack.rsvdvals(np.diag([2.0, 12.0]), np.eye(2), 2 * np.eye(2))
np.testing.assert_allclose(sigma, [6, 1], rtol=8 * np.finfo(float).eps)
print(rsvdlapack.__file__, rsvdlapack._flapack.__file__, sep="\\n")
"""


def borrowing_python(folder):
    """Return the Python of a new venv, which borrows all but this package from the present one."""
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    borrowed = [entry for entry in sys.path if entry.endswith("-packages")]
    (site / "borrowed.pth").write_text("\n".join(borrowed))
    return folder / "bin" / "python"


def install(source, folder, *options):
    """Install `source` in a new venv, and return its Python."""
    python = borrowing_python(folder)
    settings = [f"--config-settings=setup-args={option}" for option in (QUICK_BUILD, *options)]
    offline = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"]
    run(python, "-m", "pip", "install", "--ignore-installed", *offline, *settings, source)
    return python


def assert_works(python, cwd, sources):
    """Check a result, and that the Python files are in `sources` and the rest in the venv."""
    package, extension = map(Path, run(python, "-c", CHECK, cwd=cwd).splitlines())
    assert package.is_relative_to(sources)
    assert extension.is_relative_to(python.parents[1])


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    return install(ROOT, tmp_path_factory.mktemp("venv"), "-Dnative=true")


@pytest.fixture
def checkout(tmp_path):
    for name in ("fortran", "rsvdlapack", "tools"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return tmp_path


def test_from_the_folder(python, tmp_path):
    assert_works(python, tmp_path, python.parents[1])
    assert list(python.parents[1].rglob("rsvdlapack/py.typed"))


def test_options_pass_through_pip(python, tmp_path):
    output = run(python, "-c", "import rsvdlapack; rsvdlapack.show_config()", cwd=tmp_path)
    assert ["native", "True"] in [line.split() for line in output.splitlines()]


@needs_git
def test_from_an_sdist_through_easybuild(tmp_path):
    """The recipe builds both parts without an index, and its module serves Python and C."""
    pytest.importorskip("easybuild.framework")
    if not LMOD.exists():
        pytest.skip("needs Debian's lmod, which `make test-install` installs")
    sources = tmp_path / "sources"
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", sources, ROOT)
    python = borrowing_python(tmp_path / "venv")
    path = os.pathsep.join([str(python.parent), sysconfig.get_path("scripts"), os.environ["PATH"]])
    settings = {"cwd": tmp_path, "PATH": path, "LMOD_CMD": LMOD / "libexec/lmod"}

    recipe = tmp_path / "rsvdlapack.eb"
    text = (ROOT / "tools/package" / recipe.name).read_text()
    recipe.write_text(text.replace("local_options = []", f"local_options = ['{QUICK_BUILD}']"))
    options = [f"--prefix={tmp_path}", f"--tmpdir={tmp_path}"]
    if os.geteuid() == 0:
        options.append("--allow-use-as-root-and-accept-consequences")
    run(python, "-m", "easybuild.main", recipe, *options, **settings)

    script = f"""set -e
        . {LMOD}/init/bash
        module use modules/all
        module load rsvdlapack
        cc "$1" $(pkg-config --cflags --libs rsvdlapack) -o example
        ./example
        python -c "$2"
    """
    output = run("bash", "-c", script, "bash", ROOT / "examples/example.c", CHECK, **settings)
    *_, verdict, package, extension = output.splitlines()
    assert verdict == "passed"
    assert all(Path(file).is_relative_to(tmp_path / "software") for file in (package, extension))


@needs_git
def test_from_a_git_url(tmp_path):
    assert_works(install(f"git+{ROOT.as_uri()}", tmp_path / "venv"), tmp_path, tmp_path / "venv")


def test_a_checkout_borrows_the_installed_extension(python, checkout):
    assert_works(python, checkout, checkout)


def test_a_stale_extension_is_refused(python, checkout):
    with (checkout / "fortran" / "ggrsvd.F90").open("a") as source:
        source.write("! changed\n")
    output = run(python, "-c", "import rsvdlapack", cwd=checkout, fails=True)
    assert "built from other sources" in output
    assert "pip install ." in output


def test_an_unbuilt_import_says_what_to_do(checkout):
    output = run(sys.executable, "-S", "-c", "import rsvdlapack", cwd=checkout, fails=True)
    assert "is not built" in output
    assert "make demo" in output
