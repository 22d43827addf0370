import json
import sys
from argparse import Namespace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.schema import Answer
from labunc.calculations import CALCULATIONS
from labunc.cli.table import layouts_of, with_table
from labunc.cli.text import as_text
from labunc.records.documents import MAX_BYTES, read_json
from labunc.tables import template


def run(options: Namespace) -> None:
    if options.name is None:
        width = max(map(len, CALCULATIONS)) + 2
        for name, calculation in sorted(CALCULATIONS.items()):
            print(f"{name:{width}}{calculation.summary}")
        return
    if options.name not in CALCULATIONS:
        hint = "".join(f" Did you mean {name}?" for name in get_close_matches(options.name, CALCULATIONS, n=1))
        raise Refusal("", f"There is no calculation {quoted(options.name)}.{hint} `labunc calc` lists them.")
    if options.template:
        print(template(layouts_of(options.name, options.layout)[0].columns).decode(), end="")
        return
    if not options.table:
        _print(CALCULATIONS[options.name](_input(options.input)), options.json)
    elif options.each:
        _print_each(_from_table(options), options.json)
    else:
        ((_, answer),) = _from_table(options)
        _print(answer, options.json)


def _print(answer: Answer, as_json: bool) -> None:
    print(answer.model_dump_json(indent=2) if as_json else as_text(answer))


def _print_each(answers: list[tuple[str, Answer]], as_json: bool) -> None:
    if as_json:
        listed = [{"name": name, "answer": json.loads(answer.model_dump_json())} for name, answer in answers]
        print(json.dumps(listed, indent=2, ensure_ascii=False))
        return
    sections = [f"{name}\n{'=' * len(name)}\n{as_text(answer)}".lstrip() for name, answer in answers]
    print("\n\n".join(sections))


def _from_table(options: Namespace) -> list[tuple[str, Answer]]:
    """Return the answer for the table, or for each of its groups, by the group's name."""
    if str(options.table) == str(options.input) == "-":
        raise Refusal("", "Standard input can give the table or the JSON, but not both.")
    data = _input(options.input) if options.input else {}
    if not isinstance(data, dict):
        raise Refusal("", "The JSON must be an object with named fields.")
    answers = []
    for name, filled in with_table(options.name, read_file(options.table), data, options):
        try:
            answers.append((name, CALCULATIONS[options.name](filled.data)))
        except Refusal as refusal:
            faults = map(filled.located, refusal.faults)
            if name:
                raise Refusal.of(Fault("", f"For {quoted(name)}: {fault}") for fault in faults) from None
            raise Refusal.of(faults) from None
    return answers


def read_file(path: Path) -> bytes:
    """One byte more than the limit, so that a reader can refuse a larger file without loading it."""
    if str(path) == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)


def _input(path: Path | None) -> Any:
    if path is None and sys.stdin.isatty():
        raise Refusal("", "Name a JSON file with the input, or a --table with its rows.")
    data = read_json(read_file(path or Path("-")))
    is_export = isinstance(data, dict) and {"format", "document"} <= data.keys()
    return data["document"] if is_export else data
