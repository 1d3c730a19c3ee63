# `make` builds firstpath and runs it on the default core. `make help` lists the rest.

VENV := $(CURDIR)/.venv
# The last folder is where rustup puts cargo, for a shell that was opened before it did.
# Recipes start programs through `env`, as some versions of make search only the old PATH.
export PATH := $(VENV)/bin:$(PATH):$(HOME)/.cargo/bin
export PYTHON := $(VENV)/bin/python3

TEST = cargo test --workspace --locked --no-fail-fast
# Through cargo, so that CARGO_TARGET_DIR is honoured.
WITH_BINARY = FIRSTPATH="$$(scripts/binary.sh)"
OWN_FILES = find . -name target -prune -o -name build -prune -o -name '.?*' -prune -o

.PHONY: all test test-slow lint pins bench outside tools help
.NOTPARALLEL:

all: ## Install missing tools, build firstpath, and generate, simulate and report the default core, or CONFIG=FILE
	@scripts/install-tools.sh build
	env cargo run --release --locked -- build $${CONFIG:+"$$CONFIG"}

test test-slow pins: export FIRSTPATH_CACHE = $(CURDIR)/target/tmp/cache
test: tools ## Install missing tools, and run the quick tests. .ci/run adds the next tier
	env $(TEST)

test-slow: tools ## Run every check that .ci/run leaves out, or the ignored tests that match ONLY=NAME
ifdef ONLY
	env $(TEST) --tests -- --ignored --nocapture $(ONLY)
else
	$(WITH_BINARY) scripts/check-slow.sh
endif

lint: tools ## Check the Rust and its documentation, the Python and the generated Verilog
	env cargo fmt --all --check
	env cargo clippy --workspace --all-targets --locked -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --locked
	@! grep -rnE 'os::unix|libc::|signal_hook' model/src hdl/src sim/src gen --exclude-dir=tools || \
		{ echo "Keep Unix-only calls in sim/src/tools." >&2; exit 1; }
	env ruff check --no-cache .
	$(OWN_FILES) -name tests -prune -o -name '*.py' -print0 | \
		xargs -0 -r mypy --strict --cache-dir=.venv/mypy
	env mypy --strict --cache-dir=.venv/mypy tests/compatibility
	$(WITH_BINARY) scripts/lint-verilog.sh examples/*.toml

pins: ## Record the sizes in tests/pins*.tsv and the manual's generated parts, or ONLY=manual, pins::examples or whole_radio
	FIRSTPATH_REPIN=1 $(TEST) --test front -- --include-ignored $(or $(ONLY),pins:: manual)

bench: tools ## Time the models beside their baselines
	env cargo bench --locked --bench '*'

outside: tools ## Run the checks on data that is not in the repository: make outside DATA=DIR
	@test -d "$$DATA" || { echo "Name the data's folder: make outside DATA=DIR" >&2; exit 2; }
	$(WITH_BINARY) scripts/check-outside.sh "$$DATA"

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 12

tools: .venv/ready
	@scripts/install-tools.sh test

.venv/ready: requirements.txt
	@scripts/install-tools.sh test
	.venv/bin/python3 -m pip --version >/dev/null 2>&1 || { rm -rf .venv && python3 -m venv .venv; }
	.venv/bin/python3 -m pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@
