# Each target sets up all that it needs: system packages, .venv and the build.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
PIP := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check
RUN := "$(BIN)/python"
VARIANTS := reference ilp64 flang checked sanitized scalapack aarch64

.PHONY: demo test test-install lint clients variants wheel bench bench-fits bench-scalapack accuracy docs clean
.NOTPARALLEL:

demo: .venv/built
	$(RUN) -m rsvdlapack

test: lint .venv/with-test
	sh tools/run_meson_test.sh build-python
	sh tools/run_pytest.sh -m "not install"

test-install: .venv/with-test .venv/with-easybuild
	sh tools/prerequisites.sh lmod
	sh tools/run_pytest.sh -m install

lint: .venv/with-lint
	$(RUN) -m ruff check
	$(RUN) -m ruff format --check
	$(RUN) -m mypy
	"$(BIN)/fortitude" check

clients: .venv/with-test .venv/with-clients
	sh tools/prerequisites.sh liblapack-test liblapacke-dev octave
	sh tools/run_pytest.sh tests/ggsvd3/clients.py

variants: $(VARIANTS:%=variant-%)

variant-%: .venv/with-test
	sh tools/variant.sh $*

wheel: .venv/ready
	$(PIP) auditwheel build patchelf
	sh tools/wheel.sh $(ARGS)

bench: .venv/with-bench bench-fits
	$(RUN) -m benchmarks.speed $(ARGS)
	$(RUN) -m benchmarks.ggsvd3 $(ARGS)

bench-fits: .venv/with-bench
	$(RUN) -m benchmarks.fits $(filter --write,$(ARGS))

bench-scalapack: .venv/with-bench
	sh tools/prerequisites.sh libscalapack-openmpi-dev openmpi-bin
	meson setup --reconfigure build-variants/bench -Dscalapack=auto
	ninja -C build-variants/bench --quiet benchmarks/scalapack/contender
	$(RUN) -m benchmarks.scalapack build-variants/bench $(ARGS)

accuracy: .venv/with-bench
	$(RUN) -m benchmarks.accuracy $(ARGS)

docs: .venv/with-docs
	$(RUN) -m sphinx -W --keep-going docs docs/_build/html

clean:
	rm -rf .venv build build-python build-variants dist wheelhouse docs/_build

# EasyBuild comes as source, which an old setuptools cannot build without the package `wheel`.
.venv/ready:
	PYTHON="$(PYTHON)" sh tools/prerequisites.sh
	$(PYTHON) -m venv .venv
	$(PIP) meson-python ninja numpy wheel
	touch $@

# The install is editable: importing the package rebuilds whatever has changed.
EDITABLE := $(PIP) --no-build-isolation --config-settings=build-dir=build-python --editable

# Meson lists the sources when it configures, so a changed folder calls for a new install.
.venv/built: .venv/ready pyproject.toml fortran $(wildcard fortran/internal/*/)
	$(EDITABLE) .
	touch $@

.PRECIOUS: .venv/with-%
.venv/with-%: .venv/built
	$(EDITABLE) ".[$*]"
	touch $@
