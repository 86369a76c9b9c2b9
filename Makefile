PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: verify test remainder sweeps lean lint docs released crosscheck pictures install

verify: $(READY)
	$(BIN)/varelim verify --no-cache

test: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m "not remainder"

remainder: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m remainder

sweeps: $(READY)
	VARELIM_SWEEPS=1 $(BIN)/pytest -n 2 --dist worksteal

lean: $(READY)
	@command -v lean >/dev/null || { echo "make lean needs lean on the PATH: see docs/proofs.md"; exit 2; }
	$(BIN)/varelim verify --no-cache --lean build/lean

lint: $(READY)
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy --strict src
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python docs/site/build.py build/site

released: $(READY)
	VARELIM_WHOLE_RELEASE=1 $(BIN)/pytest tests/stored

crosscheck: $(READY)
	$(BIN)/varelim crosscheck

pictures: $(READY)
	$(BIN)/varelim draw verify/witnesses/order/btp/triangle.json -o docs/pictures/counterexample.svg
	$(BIN)/varelim compare --no-cache --diagram docs/pictures/order.svg
	$(BIN)/varelim compare --no-cache --operation remove --diagram docs/pictures/removal-order.svg

install: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q src
	touch $@
