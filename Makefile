PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book pdf test lint lab bench setup pins clean

book: $(READY)
	$(BIN)/python -m tscourse build

pdf: $(READY)
	$(BIN)/python -m tscourse build --pdf

test: lint
	$(BIN)/python -m pytest -n auto -m "not browser"
	$(BIN)/python -m pytest -n auto --dist loadscope --nbval -W default book/chapters
	$(BIN)/python -m pytest -m browser tests/book

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@# One at a time, since each is a module called assignment.
	for file in exercises/*/assignment.py; do \
		MYPYPATH=exercises:$${file%/*} $(BIN)/mypy $${file%/*} || exit; done

lab: $(READY)
	$(BIN)/python -m tscourse start my-course $(if $(STUDENT),--student "$(STUDENT)")
	$(BIN)/jupyter lab my-course

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('tscourse needs Python 3.11 or later: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

# Needs uv. Keeps the present pins where it can.
pins:
	echo "-e .[book,lab,dev]" | uv pip compile - --quiet --universal --python-version 3.11 --no-header --no-annotate -o requirements.txt

clean:
	rm -rf _build
