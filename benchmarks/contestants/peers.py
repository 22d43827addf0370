"""The same work by other libraries, each called as its manual shows. A process imports only the one that it times."""

from typing import Any

import numpy as np

from benchmarks.inputs import MODELS, PROBABILITY, Work, reported_values


def metrolopy(model: str, trials: int) -> Work:
    import metrolopy as uc

    def distribution(component: dict[str, Any], centre: float, value: float) -> Any:
        match component:
            case {"kind": "standard", "dof": dof}:
                return uc.TDist(centre, component["u"], dof)
            case {"kind": "standard"}:
                return uc.NormalDist(centre, component["u"])
            case {"kind": "temperature"}:
                return uc.UniformDist(centre, half_width=value * component["expansion"] * component["half_width"])
        shapes = {"rectangular": uc.UniformDist, "triangular": uc.TriangularDist, "u-shaped": uc.ArcSinDist}
        return shapes[component["kind"]](centre, half_width=component["half_width"])

    def quantity(given: dict[str, Any]) -> Any:
        (first, *others), value = given["components"], given["value"]
        errors = (uc.gummy(distribution(component, 0, value)) for component in others)
        return sum(errors, uc.gummy(distribution(first, value, value)))

    def simulate(trials: int) -> list[float]:
        result = MODELS[model].formula(*map(quantity, MODELS[model].inputs))
        result.sim(trials)
        found = result.distribution
        low, high = found.ci(PROBABILITY)
        np.histogram(found.simdata, 80)
        return [found.mean, found.stdev, *found.cisym(PROBABILITY), high - low]

    simulate(100)
    return lambda: simulate(trials)


def gtc(model: str) -> Work:
    from GTC import reporting, ureal

    def work() -> list[float]:
        inputs = [ureal(row["value"], row["components"][0]["u"], label=row["symbol"]) for row in MODELS[model].inputs]
        result = MODELS[model].formula(*inputs)
        reporting.budget(result, trim=0)
        reporting.k_factor(result.df)
        return [result.x, result.u, *(reporting.sensitivity(result, each) for each in inputs)]

    work()
    return work


def suncal(model: str) -> Work:
    from suncal import Model

    def work() -> list[float]:
        budget = Model(f"{MODELS[model].document['equations'][0]} / 1000")
        for row in MODELS[model].inputs:
            budget.var(row["symbol"]).measure(row["value"]).typeb(std=row["components"][0]["u"])
        found = budget.calculate_gum()
        return [float(found.expected["y"]), float(found.uncertainty["y"])]

    return work


def pt13528(count: int, decimals: int) -> Work:
    from pt13528.robust import q_hampel

    values = reported_values(count, decimals)

    def work() -> list[float]:
        found = q_hampel(values)
        return [found.location, found.scale]

    return work
