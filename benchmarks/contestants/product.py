"""labunc's calculations, from plain data to the answer. Each loads what it needs before it is timed."""

from benchmarks.inputs import MODELS, PROBABILITY, Work, reported_values
from budgets.calc.equations.parser import parse_equation
from budgets.calc.monte_carlo import simulation
from labunc.calc.units import parse_unit
from labunc.calculations import CALCULATIONS
from proficiency.calc.robust.centre import hampel
from proficiency.calc.robust.figures import Laboratories
from proficiency.calc.robust.spread import q_method


def monte_carlo(model: str, trials: int, threads: int) -> Work:
    simulation.THREADS = threads
    given = {"budget": MODELS[model].document, "probability": PROBABILITY, "seed": 1}
    CALCULATIONS["monte-carlo"](given | {"trials": 100})

    def work() -> list[float]:
        found = CALCULATIONS["monte-carlo"](given | {"trials": trials})
        return [found.mean, found.u, *found.symmetric, found.shortest[1] - found.shortest[0]]

    return work


def first_order(model: str) -> Work:
    def work() -> list[float]:
        parse_equation.cache_clear()  # parsing is part of what is measured
        parse_unit.cache_clear()
        found = CALCULATIONS["budget"](MODELS[model].document)
        return [found.value, found.u, *(line.sensitivity for line in found.inputs)]

    work()
    return work


def q_hampel(count: int, decimals: int) -> Work:
    results = [[value] for value in reported_values(count, decimals)]

    def work() -> list[float]:
        labs = Laboratories.typed(results)
        sd = q_method(labs)
        return [float(hampel(labs.means, sd)), sd]

    return work
