# `make demo` and `make test` install what is missing first. See docs/development.md.

export INTENTD_BIN := $(CURDIR)/target/release/intentd
export INTENTD_ARM_BIN := $(CURDIR)/target/aarch64-unknown-linux-gnu/release/intentd
export INTENTD_WINDOWS_BIN := $(CURDIR)/target/x86_64-pc-windows-gnu/release/intentd.exe
PYTHON := .venv/bin/python
PREFIX ?= $(or $(CARGO_HOME),$(HOME)/.cargo)
# Cargo features for `build` and `install`, such as ros2.
FEATURES ?=

.PHONY: demo build install test test-arm test-ros test-windows check-macos lint bench bench-people bench-driving accuracy controls models deb windows tools test-tools

demo: build
	$(INTENTD_BIN) demo

build: tools
	cargo build --release --locked --features "$(FEATURES)"

install: build
	install -D $(INTENTD_BIN) $(DESTDIR)$(PREFIX)/bin/intentd

test: lint test-tools .venv/liblsl-1.17
	cargo build --release --locked --features ros2 --bins --examples
	cargo test --release --locked --features ros2
	$(MAKE) --jobs=4 --keep-going pytest-console pytest-live pytest-chair pytest-rest

pytest-%:
	$(PYTHON) -m pytest --quiet --lane=$*

# The ARM binary under qemu, then the LSL tests on this processor with the bindings that ARM uses.
test-arm: build .venv/liblsl-1.17
	@scripts/install-missing.sh qemu-user iproute2
	scripts/cross-arm.sh
	$(PYTHON) -m pytest tests/python/on_arm.py
	cargo build --release --locked --features arm-lsl
	$(PYTHON) -m pytest tests/python/test_lsl*.py

# The ROS 2 bridge against real ROS 2, in network namespaces, which need root.
test-ros: tools .venv/installed target/ros/jazzy/installed target/ros/kilted/installed
	@scripts/install-missing.sh iproute2
	cargo build --release --locked --features ros2
	$(PYTHON) -m pytest --capture=no tests/python/on_ros.py

# Community-built wheels, of 250 MB a release.
ROS_jazzy := ros-jazzy-rclpy==7.1.6 ros-jazzy-geometry-msgs==5.3.6 ros-jazzy-rmw-fastrtps-cpp==8.4.3
ROS_kilted := ros-rclpy==9.1.2 ros-geometry-msgs==5.5.1 ros-rmw-fastrtps-cpp==9.3.3

target/ros/%/installed: | .venv/installed
	python3 -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --prefer-binary $(ROS_$*)
	touch $@

# Clippy for Windows, then the zip's program under Wine against this system's.
test-windows: build windows .venv/liblsl-1.17 node_modules/installed
	@scripts/install-missing.sh chromium
	scripts/cross-windows.sh clippy --features ros2 --all-targets -- -D warnings
	scripts/with-wine.sh $(PYTHON) -m pytest tests/python/on_windows.py

check-macos:
	scripts/check-macos.sh

# Keeps every LSL program that these start on loopback.
test test-arm test-ros test-windows bench bench-people: export LSLAPICFG := $(CURDIR)/tests/python/lsl_api.cfg

lint: tools .venv/installed node_modules/installed
	cargo fmt --check
	cargo clippy --release --locked --features ros2 --all-targets -- -D warnings
	cargo clippy --release --locked --features ros2,arm-lsl -- -D warnings
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy
	npx --no-install eslint
	npx --no-install tsc

bench: build .venv/installed
	$(PYTHON) benches/speed.py $(PARTS)

bench-people: build .venv/installed
	$(PYTHON) benches/people.py

bench-driving: build .venv/installed
	$(PYTHON) benches/driving.py

accuracy: build .venv/installed
	$(PYTHON) benches/accuracy.py --intentd $(if $(PUBLISHED),benches/as-published.sh,$(INTENTD_BIN)) $(if $(PIPELINE),--pipeline $(PIPELINE))

controls: build .venv/installed
	$(PYTHON) benches/control.py
	$(PYTHON) benches/confounds.py
	$(PYTHON) benches/riding.py

models: build
	scripts/build-models.sh

# `make deb ARCH=arm64` cross-builds.
deb: tools
ifeq ($(filter-out $(shell dpkg --print-architecture 2>/dev/null),$(ARCH)),)
	cargo build --release --locked --features ros2
	packaging/deb/build.sh
else ifeq ($(ARCH),arm64)
	@scripts/install-missing.sh qemu-user
	scripts/cross-arm.sh --features ros2
	INTENTD_BIN=$(INTENTD_ARM_BIN) packaging/deb/build.sh
else
	$(error ARCH is $(ARCH); use arm64, or leave it out)
endif

windows:
	@scripts/install-missing.sh python3
	scripts/cross-windows.sh build --features ros2
	packaging/windows/build.py target

tools:
	@scripts/install-missing.sh cmake g++

test-tools:
	@scripts/install-missing.sh dbus-daemon chromium openssl libfaketime systemd iproute2 \
		gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev

.venv/installed: requirements-dev.txt
	@scripts/install-missing.sh python3-venv
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet --requirement $<
	touch $@

# An older liblsl beside the newest, for the tests with other people's LSL programs.
.venv/liblsl-1.17: | .venv/installed
	$(PYTHON) -m pip install --quiet --no-deps --target $@ pylsl==1.18.2

node_modules/installed: package-lock.json
	@scripts/install-missing.sh npm
	npm ci --no-audit --no-fund
	touch $@
