# A thin front for CMake and the scripts. Each target first installs whatever it lacks.
#
#   make          build/doria
#   make demo     payments in, verdicts out, on a real Kafka
#   make up       leave a fleet running with traffic, and print its console's address (make down)
#   make test     unit tests, then end-to-end tests (make test-unit, make test-e2e)
#   make helm     build Helm if there is none, so that `make test` checks the chart too
#   make chaos    kill and starve the fleet under load (also bench, fuzz, races; ARGS= for options)
#   make package  build/doria_*.deb
#   make lint     formatting, static analysis and layering
#   make format   rewrite the sources in the project's format
#   make clean    remove everything built

JOBS ?= $(shell nproc)
# The end-to-end tests mostly wait. Each process has a stack of its own.
TEST_PROCESSES ?= 3
PYTEST_ARGS ?=
ARGS ?=
VENV := build-venv

# The unit tests run in another folder, where a relative path would lead elsewhere.
ifneq ($(DORIA_TEST_REFERENCE),)
override DORIA_TEST_REFERENCE := $(shell realpath --canonicalize-missing -- "$(DORIA_TEST_REFERENCE)")
export DORIA_TEST_REFERENCE
endif

# CMake reads these only when it first configures a folder.
ifneq ($(shell command -v ninja),)
export CMAKE_GENERATOR ?= Ninja
endif
ifneq ($(shell command -v ccache),)
export CMAKE_C_COMPILER_LAUNCHER ?= ccache
endif

CMAKE := MAKEFLAGS=--no-print-directory cmake
CONFIGURE := $(CMAKE) --log-level=WARNING -S .
WITH_HARNESS := PATH="$(CURDIR)/$(VENV)/bin:$$PATH" PYTHONPATH=tests/e2e

.PHONY: build build-check configure-check demo up down package test test-unit test-e2e helm \
	chaos bench fuzz races lint format clean
.NOTPARALLEL:

build:
	@deploy/install-packages build
	@$(CONFIGURE) -B build >/dev/null
	@$(CMAKE) --build build --parallel $(JOBS)

configure-check:
	@deploy/install-packages build test
	@$(CONFIGURE) -B build-check -DDORIA_TESTS=ON -DDORIA_SANITIZE=address,undefined \
		-DCMAKE_BUILD_TYPE=Debug >/dev/null

build-check: configure-check
	@$(CMAKE) --build build-check --parallel $(JOBS)

$(VENV)/installed: tests/requirements.txt
	@deploy/install-packages python
	python3 -m venv --clear $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

# The demo has a fallback for a machine that cannot get the stack's packages.
demo: build
	@deploy/install-packages stack || true
	@deploy/demo

up: build
	@deploy/install-packages stack trial
	@deploy/trial up

down:
	@deploy/trial down

package: build
	@deploy/install-packages package
	cpack --config build/CPackConfig.cmake -B build

test: build test-unit test-e2e

test-unit: build-check
	ctest --test-dir build-check --output-on-failure --no-tests=error --parallel $(JOBS)

test-e2e: build build-check $(VENV)/installed
	@deploy/install-packages stack trial package e2e
	@[ -n "$$DORIA_TEST_RELEASE_0_1_0" ] || JOBS=$(JOBS) tests/e2e/upgrade/build-release 0.1.0 >/dev/null
	DORIA_TEST_BINARY=$${DORIA_TEST_BINARY:-build-check/doria} $(VENV)/bin/pytest \
		--numprocesses $(TEST_PROCESSES) --dist loadfile $(PYTEST_ARGS)

helm:
	@deploy/install-packages python
	@tests/deploy/helm-path --build

chaos bench: build $(VENV)/installed
	@deploy/install-packages stack test $(filter bench,$@)
	@$(CONFIGURE) -B build -DDORIA_TESTS=ON >/dev/null
	@$(CMAKE) --build build --parallel $(JOBS) --target load simulator
	$(WITH_HARNESS) tests/$@/run $(ARGS)

fuzz races: build $(VENV)/installed
	@deploy/install-packages stack test $(filter fuzz,$@)
	$(WITH_HARNESS) tests/$@/run $(ARGS)

lint: configure-check $(VENV)/installed
	@deploy/install-packages lint
	@PATH="$(CURDIR)/$(VENV)/bin:$$PATH" JOBS=$(JOBS) .ci/lint

format: $(VENV)/installed
	@deploy/install-packages lint
	@PATH="$(CURDIR)/$(VENV)/bin:$$PATH" .ci/lint --fix

clean:
	rm -rf build build-* .mypy_cache .pytest_cache .ruff_cache
