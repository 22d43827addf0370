"""Outside results for tests to build on."""

import json
from pathlib import Path

import budgets.calc

CASES = Path(budgets.calc.__file__).with_name("cases") / "studies.json"


def worked_rounds(robust):
    """The rows of SANTE's worked case (39, robust) or of Nordtest's (6)."""
    biases = (case["input"]["bias"] for case in json.loads(CASES.read_text()) if case["calculation"] == "top-down")
    return next(bias["rounds"] for bias in biases if bias.get("robust") is robust)


def sante_table():
    """Three rounds of 13 pesticides, as a spreadsheet with decimal commas saves them."""
    lines = ["PT code;Date;Parameter;Result (mg/kg);Assigned value;Qn (%);Participants"]
    for index, row in enumerate(worked_rounds(robust=True)):
        year, number = divmod(index, 13)
        figures = (str(row[name]).replace(".", ",") for name in ("result", "assigned", "sd_percent", "participants"))
        lines.append(";".join([f"FV-{year + 1}", f"{2019 + year}-03-15", f"Pesticide {number + 1}", *figures]))
    return "\n".join(lines)


def row(month=1, result=10, **fields):
    """A result for the API. Its z is result − 10."""
    usual = {"method": "M1", "scheme": "PT", "round": str(month), "date": f"2024-{month:02}-15", "analyte": "Lead"}
    return usual | {"result": result, "assigned": 10, "sigma": 1, "robust_sd": 0.8, "participants": 25} | fields
