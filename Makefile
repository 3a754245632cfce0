# `make demo` and `make test` install what is missing first. See docs/development.md.

export INTENTD_BIN := $(CURDIR)/target/release/intentd
export LSLAPICFG := $(CURDIR)/tests/python/lsl_api.cfg
PYTHON := .venv/bin/python

.PHONY: demo build test lint bench accuracy models deb tools test-tools

demo: build
	$(INTENTD_BIN) demo

build: tools
	cargo build --release --locked

test: lint test-tools
	cargo build --release --locked --bins --examples
	cargo test --release --locked
	$(PYTHON) -m pytest

lint: tools .venv/installed node_modules/installed
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy
	npx --no-install eslint
	npx --no-install tsc

bench: build .venv/installed
	$(PYTHON) benches/speed.py $(PARTS)

accuracy: build .venv/installed
	$(PYTHON) benches/accuracy.py --intentd $(if $(PUBLISHED),benches/as-published.sh,$(INTENTD_BIN)) $(if $(PIPELINE),--pipeline $(PIPELINE))

models: build
	scripts/build-models.sh

deb: build
	packaging/deb/build.sh

tools:
	@scripts/install-missing.sh cmake g++

test-tools:
	@scripts/install-missing.sh dbus-daemon chromium openssl libfaketime systemd

.venv/installed: requirements-dev.txt
	@scripts/install-missing.sh python3-venv
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet --requirement $<
	touch $@

node_modules/installed: package-lock.json
	@scripts/install-missing.sh npm
	npm ci --no-audit --no-fund
	touch $@
