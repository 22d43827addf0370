"""A pytest plugin that tries mutants against the tests that were collected. `make mutate` runs it.

Starting pytest for each mutant would take seconds. So the tests run once, to see which of them reach each line. Each
mutant is then made in a forked process, which runs only those tests. No source file is changed.
"""

import gc
import json
import os
import re
import signal
import time
import tomllib
from collections import Counter, defaultdict
from functools import _lru_cache_wrapper
from pathlib import Path
from types import FunctionType

import coverage
import hypothesis
import pytest
from _pytest.runner import runtestprotocol
from django.db import connections

from tests.mutation.mutants import Mutant, apply, constant_at, mutants_of, names_set_by, sample

SETTINGS = tomllib.loads(Path(__file__).with_name("settings.toml").read_text(encoding="utf-8"))
ROOT = str(Path.cwd())
SURVIVED = ("survived", "not reached")


def pytest_addoption(parser):
    parser.addoption("--sample", type=int, default=SETTINGS["sample"], help="how many mutants to try")
    parser.addoption("--seed", type=int, default=SETTINGS["seed"])
    parser.addoption("--minutes", type=float, default=SETTINGS["minutes"], help="of processor time, in all")
    parser.addoption("--report", type=Path, default=Path("mutants.jsonl"))
    parser.addoption("--survivors-of", type=Path, help="try only the survivors in this earlier report")


def pytest_configure(config):
    if not config.option.file_or_dir:
        config.args = matching(SETTINGS["tests"])


def pytest_collectstart():
    """One failing example is enough, so Hypothesis need not shrink it."""
    phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
    hypothesis.settings.register_profile("mutation", hypothesis.settings.get_profile("seeded"), phases=phases)
    hypothesis.settings.load_profile("mutation")


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session):
    options = session.config.option
    say = session.config.get_terminal_writer().line
    paths = sorted(matching(SETTINGS["sources"]))
    runner = Runner(session.items, paths)
    say(f"{len(runner.seconds)} tests pass unchanged, after {processor_seconds():.0f} s.")
    outcomes = Counter()
    mutants = chosen_mutants(options, paths, say)
    with options.report.open("w", encoding="utf-8") as report:
        for mutant in mutants:
            if processor_seconds() > 60 * options.minutes:
                break
            source = mutant.source()
            outcome = runner.outcome_of(mutant, source)
            outcomes[outcome] += 1
            changed = source.splitlines()[mutant.line - 1].strip()
            print(json.dumps({"mutant": mutant, "outcome": outcome, "line": changed}), file=report, flush=True)
            if outcome in SURVIVED:
                say(f"{mutant.path}:{mutant.line} {outcome}: {changed}")
    say(f"Tried {outcomes.total()} mutants in {processor_seconds():.0f} s: {dict(outcomes)}")
    return True


def matching(patterns):
    """Return the paths that the patterns name. One that names nothing, as after a move, would go unnoticed."""
    paths = []
    for pattern in patterns:
        matches = sorted(path.as_posix() for path in Path().glob(pattern))
        if not matches:
            raise pytest.UsageError(f"Nothing matches {pattern} in tests/mutation/settings.toml.")
        paths += matches
    return paths


def chosen_mutants(options, paths, say):
    if options.survivors_of:
        rows = map(json.loads, options.survivors_of.read_text(encoding="utf-8").splitlines())
        return [Mutant(*row["mutant"]) for row in rows if row["outcome"] in SURVIVED]
    mutants = [mutant for path in paths for mutant in mutants_of(path)]
    say(f"There are {len(mutants)} mutants in {len(paths)} modules.")
    return sample(mutants, options.sample, options.seed)


def processor_seconds():
    return sum(os.times()[:4])


def commits(item):
    """Return whether a test would leave rows behind if its process were stopped."""
    marker = item.get_closest_marker("django_db")
    return "transactional_db" in item.fixturenames or bool(marker and marker.kwargs.get("transaction"))


class Runner:
    """Knows which tests reach each line, and runs them against a mutant."""

    def __init__(self, items, paths):
        self.items = [item for item in items if not commits(item)]
        self.paths = paths
        self.seconds = {}  # by the index of a test that passes
        self.reaching = defaultdict(set)  # by path and line
        self.caches = [thing for thing in gc.get_objects() if type(thing) is _lru_cache_wrapper]
        self.caches = [cache for cache in self.caches if self._is_mutated(cache.__wrapped__)]
        self._run_unchanged()
        self.functions = defaultdict(list)
        for thing in gc.get_objects():
            if self._is_mutated(thing):
                self.functions[os.path.relpath(thing.__code__.co_filename)].append(thing)
        connections.close_all()
        gc.freeze()  # or each child would copy the memory that it sweeps

    def outcome_of(self, mutant, source):
        tests = self._tests_for(mutant)
        if not tests:
            return "not reached"
        if child := os.fork():
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            return {0: "survived", 1: "killed", -signal.SIGPROF: "timed out"}.get(status, "broken")
        status = 2
        try:
            signal.setitimer(signal.ITIMER_PROF, 5 + 3 * sum(self.seconds[index] for index in tests))
            apply(mutant, source, self.functions[mutant.path])
            self._clear_caches()
            status = 0 if all(map(self._passes, tests)) else 1
        finally:
            os._exit(status)

    def _run_unchanged(self):
        tracer = coverage.Coverage(data_file=None, include=self.paths, config_file=False)
        tracer.start()
        for index in range(len(self.items)):
            self._clear_caches()  # or only the first test would seem to reach a cached function
            tracer.switch_context(str(index))
            start = time.process_time()
            if self._passes(index):
                self.seconds[index] = time.process_time() - start
        tracer.stop()
        lines = tracer.get_data()
        for path in self.paths:
            for line, contexts in lines.contexts_by_lineno(str(Path(path).resolve())).items():
                self.reaching[path, line] = {int(context) for context in contexts if context} & self.seconds.keys()

    def _tests_for(self, mutant):
        """Return the tests that reach a mutant, quickest first, up to the time that one mutant may take."""
        if constant := constant_at(mutant.path, mutant.line):
            reaching = self._using(names_set_by(constant))
            reaching = reaching or set().union(*(v for (path, _), v in self.reaching.items() if path == mutant.path))
        else:
            # A line that holds only constants is not traced, but the start of its statement is.
            is_traced = (mutant.path, mutant.line) in self.reaching
            reaching = self.reaching.get((mutant.path, mutant.line if is_traced else mutant.line - 1), set())
        tests, total = [], 0
        for index in sorted(reaching, key=self.seconds.get):
            if total > SETTINGS["seconds_a_mutant"]:
                break
            tests.append(index)
            total += self.seconds[index]
        return tests

    def _using(self, names):
        pattern = re.compile(rf"\b({'|'.join(names)})\b")
        reaching = set()
        for path in self.paths:
            for line, text in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
                if pattern.search(text):
                    reaching |= self.reaching.get((path, line), set())
        return reaching

    def _passes(self, index):
        item = self.items[index]
        # Naming the session as what comes next keeps its fixtures, such as the database, and no others.
        reports = runtestprotocol(item, log=False, nextitem=item.session)
        return not any(report.failed for report in reports)

    def _is_mutated(self, thing):
        if type(thing) is not FunctionType or not thing.__code__.co_filename.startswith(ROOT):
            return False
        return os.path.relpath(thing.__code__.co_filename) in self.paths

    def _clear_caches(self):
        for cache in self.caches:
            if cache.__wrapped__.__code__.co_argcount:  # the others load a library or a table, which is slow
                cache.cache_clear()
