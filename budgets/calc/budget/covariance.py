"""How the inputs' uncertainties hang together, and how they combine (JCGM 100 5.2 and G.4)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from budgets.calc.budget.estimates import Effect, Estimate
from labunc.calc.refusal import Refusal, quoted

Vector = NDArray[np.float64]
Pair = tuple[int, int]

# Rounding can push the zero eigenvalue of a singular matrix (r = 1) this far below zero.
EIGENVALUE_NOISE = 1e-9
# Of contributions that cancel, rounding leaves less than this share.
CANCELLATION_NOISE = 1e-13


class Source:
    """One random cause. It moves one input, or several where a `shared` label joins their components."""

    def __init__(self) -> None:
        self.effects: list[tuple[int, Effect]] = []  # each with the index of its input
        self.loads: dict[int, float] = {}  # how far one standard deviation of this cause moves each input
        self.dof: float | None = None

    def add(self, index: int, effect: Effect) -> None:
        self.effects.append((index, effect))
        self.loads[index] = self.loads.get(index, 0.0) + effect.sign * effect.u
        if effect.dof is not None:
            self.dof = least((self.dof, effect.dof))


class Term(NamedTuple):
    """An independent part of a result's uncertainty: one source, or a group of correlated inputs."""

    contribution: float
    dof: float | None
    sources: list[Source]


def least(dofs: Iterable[float | None]) -> float | None:
    return min((dof for dof in dofs if dof is not None), default=None)


def combine(terms: Sequence[Term]) -> tuple[float, float | None]:
    """The root sum of squares, and its degrees of freedom by Welch-Satterthwaite (JCGM 100 G.2b)."""
    u = math.hypot(*[term.contribution for term in terms])
    inverse = math.fsum([(term.contribution / u) ** 4 / term.dof for term in terms if term.dof and u])
    return u, 1 / inverse if inverse > 1e-30 else None


def _unless_cancelled(total: float, parts: Iterable[float]) -> float:
    return 0.0 if abs(total) < CANCELLATION_NOISE * math.hypot(*parts) else total


def matrix_root(correlation: Vector) -> Vector | None:
    """The symmetric square root; None unless the matrix is positive semidefinite."""
    values, vectors = np.linalg.eigh(correlation)
    if values[0] < -EIGENVALUE_NOISE:
        return None
    root: Vector = (vectors * np.sqrt(np.where(values > EIGENVALUE_NOISE * 1e-3, values, 0))) @ vectors.T
    return root


class Covariance:
    def __init__(self, estimates: list[Estimate], stated: dict[Pair, float]) -> None:
        self.symbols = [estimate.symbol for estimate in estimates]
        self.sources = _sources(estimates)
        own: list[list[Term]] = [[] for _ in estimates]
        for source in self.sources:
            for index, load in source.loads.items():
                own[index].append(Term(load, source.dof, [source]))
        combined = [combine(terms) for terms in own]
        self.u: Vector = np.array([u for u, _ in combined], dtype=float)
        self.dof = [dof for _, dof in combined]
        self.stated = {pair: r for pair, r in stated.items() if r and all(self.u[list(pair)])}
        self.correlation = self._correlation()
        self.is_correlated = np.count_nonzero(self.correlation) > len(self.u)
        self.root = self._root() if self.is_correlated else self.correlation

    def _correlation(self) -> Vector:
        matrix = np.zeros((len(self.u), len(self.u)))
        for source in self.sources:
            if len(source.loads) > 1 and len(moved := [index for index, load in source.loads.items() if load]) > 1:
                relative = np.array([source.loads[index] for index in moved]) / self.u[moved]
                matrix[np.ix_(moved, moved)] += np.outer(relative, relative)
        for (a, b), r in self.stated.items():
            if matrix[a, b]:
                both = f"{quoted(self.symbols[a])} and {quoted(self.symbols[b])} already share an effect"
                raise Refusal("correlations", f"{both}, which fixes their correlation. Use one or the other.")
            matrix[a, b] = matrix[b, a] = r
        np.fill_diagonal(matrix, 1)
        return matrix

    def _root(self) -> Vector:
        root = matrix_root(self.correlation)
        if root is None:
            raise Refusal(
                "correlations",
                "These correlations cannot all hold at once (their matrix is not positive semidefinite). "
                "Check their signs and sizes.",
            )
        return root

    @cached_property
    def groups(self) -> list[set[int]]:
        """The inputs joined by stated correlations, with any that share an effect with them."""
        links = [set(pair) for pair in self.stated] + [set(s.loads) for s in self.sources if len(s.loads) > 1]
        group_of: dict[int, set[int]] = {}
        for link in links:
            joined = link.union(*(group_of.get(index, ()) for index in link))
            group_of |= dict.fromkeys(joined, joined)
        return list({min(group_of[a]): group_of[a] for a, _ in self.stated}.values())

    def in_quadrature(self, contributions: Vector) -> float:
        """Combine one signed contribution for each input, correlation terms included."""
        return _unless_cancelled(math.hypot(*(self.root @ contributions).tolist()), contributions.tolist())

    def terms(self, sensitivities: Vector) -> list[Term]:
        terms, grouped = [], set().union(*self.groups)
        for group in self.groups:
            inside = np.isin(np.arange(len(self.u)), list(group))
            contribution = self.in_quadrature(np.where(inside, sensitivities * self.u, 0))
            sources = [source for source in self.sources if not group.isdisjoint(source.loads)]
            terms.append(Term(contribution, least(self.dof[index] for index in group), sources))
        slopes = sensitivities.tolist()
        for source in self.sources:
            if grouped.isdisjoint(source.loads):
                parts = [slopes[index] * load for index, load in source.loads.items()]
                terms.append(Term(_unless_cancelled(math.fsum(parts), parts), source.dof, [source]))
        return terms


def _sources(estimates: list[Estimate]) -> list[Source]:
    sources: dict[object, Source] = defaultdict(Source)
    for index, estimate in enumerate(estimates):
        for position, effect in enumerate(estimate.effects):
            if effect.u and not effect.covered:
                sources[effect.shared or (index, position)].add(index, effect)
    return list(sources.values())
