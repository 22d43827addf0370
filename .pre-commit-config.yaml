# The quick part of `make check`, with the project's own pinned tools. Run `make check` once to install them.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: djlint
        name: djlint
        entry: .venv/bin/djlint --reformat --quiet
        language: system
        files: ^templates/.*\.html$
