"""Findings as Markdown."""

import os
import platform
import re
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from benchmarks.inputs import ROOT

HEADER = ("work", "labunc", "reference", "ratio", "target", "verdict")


@dataclass
class Table:
    title: str
    rows: list[tuple[str, ...]] = field(default_factory=list)
    checks: list[tuple[str, bool]] = field(default_factory=list)

    def add(self, work: str, ours: str, reference: str, ratio: str, target: str = "", met: bool = True) -> None:
        self.rows.append((work, ours, reference, ratio, target, target and ("met" if met else "**missed**")))

    def check(self, claim: str, holds: bool) -> None:
        """About the answers, not the speed. One that fails makes the whole run fail."""
        self.checks.append((claim, holds))

    @property
    def is_sound(self) -> bool:
        return all(holds for _, holds in self.checks)

    def __str__(self) -> str:
        lines = [f"| {' | '.join(row)} |" for row in (HEADER, ("---",) * len(HEADER), *self.rows)]
        checks = [f"- {'Checked' if holds else '**NOT TRUE**'}: {claim}." for claim, holds in self.checks]
        return "\n\n".join(filter(None, [f"### {self.title}", "\n".join(lines), "\n".join(checks)])) + "\n"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 99.5 else f"{number:#.{2 + (number >= 0.995)}g}".rstrip(".")


def duration(seconds: float) -> str:
    return f"{_figure(seconds)} s" if seconds >= 1 else f"{_figure(1000 * seconds)} ms"


def size(megabytes: float) -> str:
    return f"{max(megabytes, 0):,.0f} MB"


def faster(ours: float, reference: float) -> str:
    return f"{_figure(reference / ours)} × as fast"


def as_long(ours: float, reference: float) -> str:
    return f"{_figure(ours / reference)} × as long"


def machine() -> str:
    named = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    hardware = f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, Linux"
    software = ", ".join(f"{name} {version(name)}" for name in ("labunc", "NumPy", "SciPy", "Django"))
    peers = ", ".join((ROOT / "benchmarks" / "peers.in").read_text().replace("==", " ").splitlines())
    return (
        f"{hardware}; load {os.getloadavg()[0]:.1f} at the start.\n"
        f"Python {platform.python_version()}, {software}.\nPeers: {peers}.\n"
    )
