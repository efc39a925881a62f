PYTHON ?= python3
BIN := .venv/bin

# Python must keep the bytecode that it compiles: the tests start it some hundreds of times.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint docs

demo: .venv/installed
	@mkdir -p build/demo && rm -f build/demo/week.xlsx
	@$(BIN)/shopbound schedule --template build/demo/week.xlsx > /dev/null
	$(BIN)/shopbound schedule build/demo/week.xlsx -o build/demo/plan.html -o build/demo/plan.xlsx
	@echo "Open build/demo/plan.html to see the Gantt chart."

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

# Each stamp is written last, so a set-up that was cut short starts again.
.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: pyproject.toml constraints.txt | .venv/created
	@echo "Installing into .venv. This takes a minute or two, once."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/created
	@echo "Installing into .venv, with the development tools. This takes a minute or two, once."
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt --editable '.[dev]'
	@touch $@ .venv/installed

.venv/installed-docs: pyproject.toml constraints.txt | .venv/created
	@echo "Installing into .venv, with the tools for the docs. This takes a minute or two, once."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[docs]'
	@touch $@ .venv/installed
