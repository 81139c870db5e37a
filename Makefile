# Every target uses the release profile on the whole workspace, so that HiGHS is compiled once.
CARGO_FLAGS = --release --workspace --locked

.PHONY: build demo test lint setup

build: setup
	cargo build $(CARGO_FLAGS)

demo: build
	target/release/homap solve examples/services.json

test: setup
	cargo test $(CARGO_FLAGS)

lint: setup
	cargo fmt --all --check
	cargo clippy $(CARGO_FLAGS) --all-targets -- --deny warnings

setup:
	@sh scripts/setup
