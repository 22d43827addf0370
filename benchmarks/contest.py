"""Timing several things in turn, so that a change in the machine's pace meets them all alike."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from statistics import median
from typing import Any

from benchmarks.inputs import ROOT

PEERS_PYTHON = ROOT / "benchmarks" / ".venv" / "bin" / "python"


@dataclass(frozen=True)
class Entry:
    work: str  # a function in contestants/, such as peers.gtc
    arguments: dict[str, Any]
    runs: int

    @property
    def python(self) -> str:
        return str(PEERS_PYTHON) if self.work.startswith("peers.") else sys.executable


@dataclass(frozen=True)
class Outcome:
    seconds: float  # the median
    megabytes: float  # the peak, above what the process held before its first run
    answer: list[float]


def contest(*entries: Entry) -> list[Outcome]:
    """Each entry has a process of its own, which waits while another runs."""
    replies: list[list[Any]] = [[] for _ in entries]
    with ExitStack() as processes:
        runners = [processes.enter_context(_prepared(entry)) for entry in entries]
        for turn in range(max(entry.runs for entry in entries)):
            for entry, run, own in zip(entries, runners, replies, strict=True):
                if turn < entry.runs:
                    own.append(run())
    return [Outcome(median(seconds for seconds, *_ in own), *own[-1][1:]) for own in replies]


@contextmanager
def _prepared(entry: Entry) -> Iterator[Callable[[], Any]]:
    command, pipe = [entry.python, "-m", "benchmarks.contestants"], subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe, text=True) as process:

        def ask(question: object = None) -> Any:
            assert process.stdin and process.stdout
            print(json.dumps(question), file=process.stdin, flush=True)
            if not (reply := process.stdout.readline()):
                raise SystemExit(f"{entry.work} stopped without an answer.")
            return json.loads(reply)

        ask([entry.work, entry.arguments])
        yield ask


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turn(runs: int, *actions: Callable[[], object], warm_up: bool = True) -> list[float]:
    """The median seconds of requests or commands. The warm-up is one more run, which is not counted."""
    rounds = [[timed(action) for action in actions] for _ in range(warm_up + runs)]
    return [median(own) for own in zip(*rounds[warm_up:], strict=True)]
