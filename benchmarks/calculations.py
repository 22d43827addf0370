"""The mathematics beside its peers, and the start of the command."""

import json
import math
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.contest import Entry, Outcome, contest, in_turn
from benchmarks.inputs import MODELS
from benchmarks.report import Table, as_long, duration, faster, size

# Of u. Between two runs of 10⁶ trials, an end of the interval has a standard deviation of 0.004 u.
SAMPLING_ERROR = 0.025


def _cost(outcome: Outcome) -> str:
    return f"{duration(outcome.seconds)}, {size(outcome.megabytes)}"


def _same(ours: Outcome, theirs: Outcome) -> bool:
    """On the figures that the peer gives, which come first."""
    return all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(ours.answer, theirs.answer, strict=False))


def _alike(ours: Outcome, theirs: Outcome) -> bool:
    u = ours.answer[1]
    return all(abs(a - b) < SAMPLING_ERROR * u for a, b in zip(ours.answer, theirs.answer, strict=True))


def monte_carlo() -> Table:
    table, agree, repeat = Table("Monte Carlo, 10⁶ trials, with both intervals and the histogram"), True, True
    for name, model in MODELS.items():
        given, label = {"model": name, "trials": 10**6}, f"({name}) {model.title}"
        two, one, peer, floor = contest(
            Entry("product.monte_carlo", given | {"threads": 2}, 9),
            Entry("product.monte_carlo", given | {"threads": 1}, 9),
            Entry("peers.metrolopy", given, 9),
            Entry("floors.drawing", given, 9),
        )
        for threads, ours, least in (("two threads", two, 2.5), ("one thread", one, 1.3)):
            ratio, met = faster(ours.seconds, peer.seconds), peer.seconds >= least * ours.seconds
            table.add(f"{label}, {threads}", _cost(ours), f"MetroloPy {_cost(peer)}", ratio, f"{least} × or more", met)
        reference, ratio = f"only drawing {duration(floor.seconds)}", as_long(one.seconds, floor.seconds)
        met = one.seconds <= 1.5 * floor.seconds
        table.add(f"{label}, one thread", duration(one.seconds), reference, ratio, "1.5 × or less", met)
        agree, repeat = agree and _alike(two, peer), repeat and one.answer == two.answer
    table.check(f"mean, u, symmetric interval and shortest width are within {SAMPLING_ERROR} u of MetroloPy's", agree)
    table.check("one thread and two give the same digits", repeat)
    return table


def memory() -> Table:
    table, agree = Table("Monte Carlo, peak memory above idle"), True
    for name, model in MODELS.items():
        given, label = {"model": name, "threads": 2}, f"({name}) {model.title}"
        ours, peer, most = contest(
            Entry("product.monte_carlo", given | {"trials": 10**7}, 1),
            Entry("peers.metrolopy", {"model": name, "trials": 10**7}, 1),
            Entry("product.monte_carlo", given | {"trials": 10**8}, 1),
        )
        reference, ratio = f"MetroloPy {_cost(peer)}", f"1/{peer.megabytes / ours.megabytes:.0f} of the memory"
        table.add(f"{label}, 10⁷ trials", _cost(ours), reference, ratio, "under 100 MB", ours.megabytes < 100)
        reference, ratio = f"10⁷ trials {size(ours.megabytes)}", f"{most.megabytes / ours.megabytes:.1f} × the memory"
        table.add(f"{label}, 10⁸ trials", _cost(most), reference, ratio, "under 1 GB", most.megabytes < 1000)
        agree = agree and _alike(ours, peer) and _alike(most, peer)
    table.check(f"both sizes are within {SAMPLING_ERROR} u of MetroloPy's figures", agree)
    return table


def first_order() -> Table:
    table, given = Table("First-order budget"), {"model": "c"}
    ours, gtc = contest(Entry("product.first_order", given, 200), Entry("peers.gtc", given, 200))
    again, suncal = contest(Entry("product.first_order", given, 200), Entry("peers.suncal", given, 1))
    work, met = "(c) 30 inputs, with parsing and units", ours.seconds <= 4 * gtc.seconds
    table.add(work, _cost(ours), f"GTC {_cost(gtc)}", as_long(ours.seconds, gtc.seconds), "4 × or less", met)
    ratio, met = faster(again.seconds, suncal.seconds), suncal.seconds >= 1000 * again.seconds
    table.add(work, _cost(again), f"Suncal {_cost(suncal)}", ratio, "1,000 × or more", met)
    table.check("value, u and the 30 sensitivities agree with GTC's to 9 digits", _same(ours, gtc))
    table.check("value and u agree with Suncal's to 9 digits", _same(ours, suncal))
    return table


def q_hampel() -> Table:
    table, few = Table("Q method and Hampel estimator"), {"count": 1000, "decimals": 4}
    ours, peer = contest(Entry("product.q_hampel", few, 15), Entry("peers.pt13528", few, 3))
    ratio, met = faster(ours.seconds, peer.seconds), peer.seconds >= 200 * ours.seconds
    table.add("1,000 results", _cost(ours), f"pt13528 {_cost(peer)}", ratio, "200 × or more", met)
    tied = {"count": 300, "decimals": 1}
    with_ties = contest(Entry("product.q_hampel", tied, 1), Entry("peers.pt13528", tied, 1))
    for decimals, ties in ((1, "nearly all tied"), (4, "half of them tied")):
        many = {"count": 100_000, "decimals": decimals}
        large, floor = contest(Entry("product.q_hampel", many, 5), Entry("floors.sorting", many, 5))
        reference, ratio = f"sorting them {duration(floor.seconds)}", as_long(large.seconds, floor.seconds)
        met = large.seconds <= 2 and large.megabytes <= 200
        table.add(f"100,000 results, {ties}", _cost(large), reference, ratio, "2 s, 200 MB", met)
    table.check("mean and standard deviation agree with pt13528's to 9 digits", _same(ours, peer))
    table.check("they do so too for 300 results with many ties", _same(*with_ties))
    return table


def command() -> Table:
    table, labunc = Table("The command, from start to exit"), Path(sys.executable).with_name("labunc")
    with TemporaryDirectory() as folder:
        budget = Path(folder) / "budget.json"
        budget.write_text(json.dumps(MODELS["a"].document))

        def run(*words: str | Path) -> str:
            return subprocess.check_output(words, encoding="utf-8", timeout=120)

        helping, python, calculating, libraries = in_turn(
            7,
            lambda: run(labunc, "--help"),
            lambda: run(sys.executable, "-c", "pass"),
            lambda: run(labunc, "calc", "budget", budget),
            lambda: run(sys.executable, "-c", "import numpy, scipy.special, pint, pydantic.main"),
        )
        table.check("the answer is (1002.7 ± 1.7) mg/L", "(1002.7 ± 1.7) mg/L" in run(labunc, "calc", "budget", budget))
    reference = f"starting Python {duration(python)}"
    table.add("`labunc --help`", duration(helping), reference, as_long(helping, python), "0.3 s", helping <= 0.3)
    reference, ratio = f"importing its libraries {duration(libraries)}", as_long(calculating, libraries)
    table.add("`labunc calc budget`, model (a)", duration(calculating), reference, ratio, "1.5 s", calculating <= 1.5)
    return table
