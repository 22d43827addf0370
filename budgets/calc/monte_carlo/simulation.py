"""Running the trials, and judging the first-order result by them (JCGM 101 7 and 8)."""

import math
import os
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np

from budgets.calc.budget.covariance import Vector, combine
from budgets.calc.budget.document import Coverage
from budgets.calc.budget.model import Model, build_model
from budgets.calc.budget.propagation import coverage_factor, usable_sensitivities
from budgets.calc.monte_carlo.document import (
    MAX_TRIALS,
    USUAL_TRIALS,
    FirstOrder,
    Histogram,
    MonteCarloInput,
    MonteCarloResult,
)
from budgets.calc.monte_carlo.sampler import Sampler
from budgets.calc.monte_carlo.tally import BINS, Block, Bounds, Summary, finite, summarise
from labunc.calc.refusal import Refusal, within
from labunc.calc.registry import Progress, always, calculation, new_seed, unwatched
from labunc.calc.rounding import last_place, plain, significant
from labunc.calc.schema import Notice

BLOCK = 2**16
THREADS = min(os.cpu_count() or 1, 4)
USUAL_DIGITS = 2
# With fewer batches, their scatter is too often small by luck.
LEAST_BATCHES = 8


def prepare(given: MonteCarloInput) -> Sampler:
    seed = new_seed() if given.seed is None else given.seed
    with within("budget"), np.errstate(all="ignore"):
        return Sampler(build_model(given.budget), seed)


@calculation("monte-carlo", "Monte Carlo check", is_long=always, precheck=prepare)
def monte_carlo(given: MonteCarloInput, progress: Progress = unwatched) -> MonteCarloResult:
    """Simulate a budget, to see whether its first-order result holds."""
    sampler = prepare(given)
    _keep_freed_blocks()
    run = _Run(sampler, given)
    run.complete(progress)
    found = summarise(run.blocks, run.bounds, given.probability)
    converged = run.instability() <= 1
    first = _first_order(sampler.model, given.probability, found)
    holds = first is not None and max(first.differences) <= first.tolerance and not run.undefined
    return MonteCarloResult(
        conclusion=_conclusion(holds, first, found, sampler.model.program.measurand.unit, run.undefined),
        **found._asdict(),
        unit=sampler.model.program.measurand.unit,
        probability=given.probability,
        trials=run.trials,
        undefined=run.undefined,
        seed=sampler.seed,
        converged=converged,
        gum_validated=holds,
        first_order=first,
        histogram=run.histogram(),
        warnings=sampler.model.notices + list(_notices(run, converged)),
    )


def _keep_freed_blocks() -> None:
    """Otherwise glibc hands each block's arrays back to the system, and fetching them again is a sixth of the run.

    It keeps up to twice the largest allocation that it has seen freed: mallopt(3), M_MMAP_THRESHOLD.
    """
    np.empty(8 * BLOCK)


def tolerance(u: float, digits: int) -> float:
    """Half a unit of the last significant digit of u (7.9.2)."""
    return 0.5 * 10.0 ** last_place(u, digits) if 0 < u < math.inf else 0.0


class _Run:
    def __init__(self, sampler: Sampler, given: MonteCarloInput) -> None:
        self.sampler, self.probability, self.digits = sampler, given.probability, given.digits
        self.limit = MAX_TRIALS if given.digits else given.trials or USUAL_TRIALS
        self.blocks: list[Block] = []
        self.batches: list[tuple[float, ...]] = []
        self.trials = self.undefined = 0

    def _drawn(self, number: int) -> Vector:
        return self.sampler.block(number, min(BLOCK, self.limit - number * BLOCK))

    def _pilot(self) -> tuple[Block, Summary | None]:
        """The first block sets the bounds by which all are tallied."""
        values = self._drawn(0)
        if len(finite(values)) < max(2, len(values) // 100):
            raise Refusal("budget.equations", "The equation has no value for nearly all draws of its inputs.")
        self.bounds = Bounds.from_pilot(finite(values), self.probability)
        return self._tallied(values)

    def _tallied(self, values: Vector) -> tuple[Block, Summary | None]:
        block = Block.of(values, self.bounds)
        is_batch = block.trials == BLOCK and block.valid > 1
        return block, summarise([block], self.bounds, self.probability) if is_batch else None

    def _add(self, block: Block, batch: Summary | None) -> None:
        self.blocks.append(block)
        self.trials += block.trials
        self.undefined += block.trials - block.valid
        if batch:
            self.batches.append((batch.mean, batch.u, *batch.symmetric))

    def _tallies(self) -> Generator[tuple[Block, Summary | None], None, None]:
        def work(number: int) -> tuple[Block, Summary | None]:
            values = self._drawn(number)  # other threads need not wait for the pilot to draw
            pilot.result()
            return self._tallied(values)

        pool = ThreadPoolExecutor(THREADS)
        try:
            pilot = pool.submit(self._pilot)
            others = pool.map(work, range(1, math.ceil(self.limit / BLOCK)))
            yield pilot.result()
            yield from others
        finally:
            pool.shutdown(cancel_futures=True)

    def complete(self, progress: Progress) -> None:
        with closing(self._tallies()) as tallies:
            for tallied in tallies:
                self._add(*tallied)
                done = self.trials / self.limit
                if self.digits and len(self.batches) >= LEAST_BATCHES:
                    if (instability := self.instability()) <= 1:
                        return
                    done = max(done, 1 / instability / instability)
                progress(done)

    def instability(self) -> float:
        """Twice the standard error of the least stable figure, over the tolerance (7.9.4). Stable is ≤ 1."""
        if len(self.batches) < 2:
            return math.inf
        figures = np.array(self.batches)
        error = float(2 * (figures - figures[0]).std(axis=0, ddof=1).max() / math.sqrt(len(figures)))
        allowed = tolerance(math.sqrt(np.mean(figures[:, 1] ** 2)), self.digits or USUAL_DIGITS)
        return error / allowed if allowed else (math.inf if error else 0.0)

    def histogram(self) -> Histogram:
        counts = np.sum([block.counts for block in self.blocks], axis=0)
        valid = self.trials - self.undefined
        if not self.bounds.width:
            return Histogram(edges=[self.bounds.start] * 2, counts=[valid], outside=0)
        edges = self.bounds.start + self.bounds.width * np.arange(BINS + 1)
        return Histogram(edges=edges.tolist(), counts=counts.tolist(), outside=valid - int(counts.sum()))


def _first_order(model: Model, probability: float, found: Summary) -> FirstOrder | None:
    """JCGM 101 8.2. None where the equation has no slope."""
    try:
        with np.errstate(all="ignore"):
            sensitivities = usable_sensitivities(model, model.sensitivities(model.program.measurand.slot))
    except Refusal:
        return None
    u, dof = combine(model.covariance.terms(sensitivities))
    expanded = coverage_factor(Coverage(probability=probability), dof) * u
    low, high = model.value - expanded, model.value + expanded
    return FirstOrder(
        value=model.value,
        u=u,
        dof=dof,
        interval=(low, high),
        # Where everything cancels, what is left of the trials is the rounding of floats.
        tolerance=max(tolerance(u, USUAL_DIGITS), 1e-14 * abs(model.value)),
        differences=(abs(low - found.symmetric[0]), abs(high - found.symmetric[1])),
    )


def _conclusion(holds: bool, first: FirstOrder | None, found: Summary, unit: str, undefined: int) -> str:
    if first is None:
        return "The equation has no slope here, and so no first-order result. Report the simulated interval."
    if undefined:
        return "The first-order result is not confirmed: some draws of the inputs give the equation no value."
    allowed = f"{plain(first.tolerance, 2)} {unit}".strip()
    if holds:
        return f"The first-order result holds: its interval is within {allowed} of the simulated one."
    gap = f"{significant(max(first.differences), 2)} {unit}".strip()
    low, high = first.interval
    if low <= found.symmetric[0] and found.symmetric[1] <= high:
        excess = significant(100 - 100 * (found.symmetric[1] - found.symmetric[0]) / (high - low), 2)
        advice = f"It errs on the safe side: the simulated interval is {excess} % narrower."
    else:
        advice = "Report the simulated interval."
    finding = f"one end of its interval is {gap} from the simulated one, where {allowed} is allowed"
    return f"The first-order result does not hold to two digits of u: {finding}. {advice}"


def _notices(run: _Run, converged: bool) -> Iterator[Notice]:
    if run.undefined:
        share = f"{run.undefined:,} of {run.trials:,} trials ({significant(100 * run.undefined / run.trials, 2)} %)"
        message = f"In {share} the equation had no value. The figures describe the other trials only."
        yield Notice(code="outside-domain", message=message)
    if (dof := run.sampler.least_dof) and dof <= 2:
        fact = f"A t-distribution with {plain(dof)} degrees of freedom has no variance"
        yield Notice(code="no-variance", message=f"{fact}, so the simulated u means little. Use the intervals.")
    if not converged:
        digits = run.digits or USUAL_DIGITS
        message = f"{run.trials:,} trials do not show the figures to be stable to {digits} digits of u."
        yield Notice(code="not-converged", message=message)
