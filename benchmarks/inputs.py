"""What every contestant is given."""

import json
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]
PROBABILITY = 0.95
METHOD, SPECIFICATION = "ICP", "MILK"
ANALYTES = ("Lead", "Cadmium", "Mercury", "Arsenic", "Tin", "Nickel", "Copper", "Zinc", "Chromium", "Antimony")

# Timed work. It returns the figures on which the contestants must agree.
Work = Callable[[], list[float]]


class Model(NamedTuple):
    """labunc reads the document. A peer gets its inputs, and the equation in Python with the units converted."""

    title: str
    document: dict[str, Any]
    formula: Callable[..., Any]

    @property
    def inputs(self) -> list[dict[str, Any]]:
        return list(self.document["inputs"])


def _example(name: str) -> dict[str, Any]:
    return dict(json.loads((ROOT / "budgets" / "examples" / f"{name}.json").read_text("utf-8"))["document"])


def _cadmium(m: Any, P: Any, V: Any) -> Any:
    return 1000 * m * P / V


def _end_gauge(l_s: Any, d: Any, alpha: Any, theta: Any, d_alpha: Any, d_theta: Any) -> Any:
    return d + 1e6 * l_s * (1 - d_alpha * theta - alpha * d_theta)


def _thirty_inputs() -> dict[str, Any]:
    units = ["mg", "mL", "mg/L", "g/mol", "%"] * 3
    units += ["g", *units[1:]]  # all cancel, but for mg against g
    symbols = [f"x{number}" for number in range(1, 31)]
    inputs = [
        {
            "symbol": symbol,
            "name": f"Quantity {number}",
            "value": 10 + number / 4,
            "unit": unit,
            "components": [{"kind": "standard", "name": "Repeatability", "u": 0.01 + number / 1000}],
        }
        for number, (symbol, unit) in enumerate(zip(symbols, units, strict=True), 1)
    ]
    return {"equations": [f"y = {' * '.join(symbols[:15])} / ({' * '.join(symbols[15:])})"], "inputs": inputs}


def _product_and_ratio(*x: Any) -> Any:
    return math.prod(x[1:15], start=x[0]) / math.prod(x[16:], start=x[15]) / 1000


MODELS = {
    "a": Model("cadmium standard", _example("01-cadmium-standard"), _cadmium),
    "b": Model("end gauge", _example("10-end-gauge"), _end_gauge),
    "c": Model("30 inputs", _thirty_inputs(), _product_and_ratio),
}


def reported_values(count: int, decimals: int, seed: int = 13528) -> list[float]:
    """About 50 ± 2, of which one in twenty is wild. The fewer the decimals, the more ties."""
    draw = random.Random(seed)
    return [round(draw.gauss(50, 2) if index % 20 else draw.gauss(60, 10), decimals) for index in range(count)]


def lims_results(sample: str, count: int) -> list[dict[str, Any]]:
    """Ten analytes a sample, against a limit of 0.10: most pass, and a few in a hundred are doubtful or fail."""
    draw = random.Random(sample)
    return [
        {
            "reference": f"R{sample}-{row}",
            "sample": f"S{sample}-{row // len(ANALYTES)}",
            "analyte": ANALYTES[row % len(ANALYTES)],
            "value": round(0.001 + draw.lognormvariate(math.log(0.03), 0.6), 4),
            "unit": "mg/kg",
            "method": METHOD,
            "specification": SPECIFICATION,
        }
        for row in range(count)
    ]


def round_file(participants: int, measurands: int) -> str:
    """CSV, with a row for each result."""
    rows = (
        f"L{lab:03},Analyte {measurand},{value},mg/kg"
        for measurand in range(measurands)
        for lab, value in enumerate(reported_values(participants, 2, seed=measurand))
    )
    return "\n".join(["Participant,Measurand,Result,Unit", *rows])
