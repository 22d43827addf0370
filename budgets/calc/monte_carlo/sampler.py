"""Drawing the inputs of a model and evaluating it, one block of trials at a time."""

import math
from collections import defaultdict

import numpy as np

from budgets.calc.budget.covariance import Source, Vector, matrix_root
from budgets.calc.budget.model import Model
from budgets.calc.equations.operations import Values
from budgets.calc.monte_carlo.distributions import Law, draw_sum, ranked_like
from labunc.calc.refusal import Refusal

NORMAL = Law("normal", None, 0.0, 1)


class Sampler:
    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.seed = model, seed
        used = model.program.used_inputs
        sources = [source for source in model.covariance.sources if not used.isdisjoint(source.loads)]
        self.shared = [source for source in sources if len(source.effects) > 1]
        self.sharing = _shared_effects(self.shared)
        self.own = _own_effects([source for source in sources if len(source.effects) == 1])
        self.correlated = sorted({index for pair in model.covariance.stated for index in pair} & used)
        self.root = self._copula_root() if self.correlated else np.empty((0, 0))

    @property
    def least_dof(self) -> float | None:
        """Of the t-distributions that are drawn from."""
        laws = [law for effects in self.own.values() for law, _ in effects]
        laws += [Law.of(effect) for source in self.shared for _, effect in source.effects]
        return min((law.dof for law in laws if law.dof), default=None)

    def _copula_root(self) -> Vector:
        """A stated correlation must come from the inputs' own effects, as the shared ones are taken."""
        covariance = self.model.covariance
        own = {i: math.hypot(*(u for _, u in self.own.get(i, []))) / covariance.u[i] for i in self.correlated}
        position = {index: at for at, index in enumerate(self.correlated)}
        matrix = np.eye(len(position))
        for (a, b), r in covariance.stated.items():
            if a in position and b in position:
                share = own[a] * own[b]
                matrix[position[a], position[b]] = matrix[position[b], position[a]] = r / share if share else 2
        if (root := matrix_root(matrix)) is None:
            cause = "These correlations cannot be simulated together with the shared effects of the same inputs."
            raise Refusal("correlations", f"{cause} Express the correlation as a shared effect too.")
        return root

    def block(self, number: int, size: int) -> Vector:
        """Each block has a seed of its own, so neither threads nor their order change the answer."""
        random = np.random.Generator(np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(number,))))
        guides = dict(zip(self.correlated, self.root @ random.standard_normal((len(self.root), size)), strict=True))
        shared = [_shared_draws(source, random, size) for source in self.shared]

        def draw(index: int) -> Values:
            values: Values = _own_errors(self.own[index], guides.get(index), random, size) if index in self.own else 0.0
            values += self.model.centre[index]
            for source, law, load in self.sharing.get(index, ()):
                values += load * shared[source][law]
            return values

        with np.errstate(all="ignore"):  # the setting does not reach other threads by itself
            return np.broadcast_to(self.model.program.result(draw), size)


def _shared_effects(sources: list[Source]) -> dict[int, list[tuple[int, Law, float]]]:
    """By input: the place of each source that moves it, and how."""
    shared = defaultdict(list)
    for place, source in enumerate(sources):
        for index, effect in source.effects:
            shared[index].append((place, Law.of(effect), effect.sign * effect.u))
    return dict(shared)


def _own_effects(sources: list[Source]) -> dict[int, list[tuple[Law, float]]]:
    """By input. Its normal effects add up to one normal effect, which is drawn once."""
    own: dict[int, list[tuple[Law, float]]] = defaultdict(list)
    normal: dict[int, float] = defaultdict(float)
    for index, effect in (source.effects[0] for source in sources):
        if (law := Law.of(effect)) == NORMAL:
            normal[index] = math.hypot(normal[index], effect.u)
        else:
            own[index].append((law, effect.u))
    for index, u in normal.items():
        own[index].append((NORMAL, u))
    return dict(own)


def _own_errors(
    effects: list[tuple[Law, float]], guide: Vector | None, random: np.random.Generator, size: int
) -> Vector:
    if guide is not None and len(effects) == 1:
        ((law, u),) = effects
        return u * law.follow(guide, random)
    errors = draw_sum(effects, random, size)
    return errors if guide is None else ranked_like(guide, errors)


def _shared_draws(source: Source, random: np.random.Generator, size: int) -> dict[Law, Vector]:
    """One draw serves every component of a shared effect; where their shapes differ, one quantile does."""
    laws = list(dict.fromkeys(Law.of(effect) for _, effect in source.effects))
    if len(laws) == 1:
        return {laws[0]: laws[0].draw(random, size, 1.0)}
    guide = random.standard_normal(size)
    return {law: law.follow(guide, random) for law in laws}
