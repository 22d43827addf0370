"""Setting up many participants or measurands at once, from a table."""

from collections.abc import Sequence
from typing import Any

from labunc.accounts.models import Account
from labunc.calc.refusal import Refusal, quoted, within
from labunc.tables import Column
from proficiency.entries import Entry, faults_of, refuse
from proficiency.layouts import ITEM, LAB, MEASURAND, UNIT, tidied
from proficiency.models import Round
from proficiency.services.matching import Directory
from proficiency.services.results import MAX_MEASURANDS, MAX_PARTICIPANTS
from proficiency.services.rounds import editing, save_part

Rows = Sequence[dict[str, Any]]

PARTICIPANT_COLUMNS = (LAB, Column("name", "Name", "text", required=False, examples=("North site", "South site")))
MEASURAND_COLUMNS = (
    Column("measurand", MEASURAND.title, "text", MEASURAND.synonyms, examples=("Lead", "Cadmium")),
    ITEM,
    UNIT,
    Column("value", "Reference value", synonyms=("Assigned value",), required=False, examples=(1.55,)),
    Column("u", "u", synonyms=("Standard uncertainty",), required=False, examples=(0.02,)),
    Column("sigma", "Sigma", required=False, examples=(0.15, 0.03)),
)


def _entries(rows: Rows, most: int) -> list[Entry]:
    """The names in each row, checked as those of a result are. A row of measurands has no code, so gets a stand-in."""
    if len(rows) > most:
        raise Refusal("", f"A round can have {most:,} of these.")
    names = [[tidied(row.get(name)) for name in ("lab", "measurand", "item", "unit")] for row in rows]
    entries = [
        Entry(index, lab or "any", measurand, item, unit) for index, (lab, measurand, item, unit) in enumerate(names)
    ]
    seen: dict[tuple[str, ...], Entry] = {}
    twice = [
        entry for entry in entries if seen.setdefault((entry.lab, entry.measurand, entry.item), entry) is not entry
    ]
    faults = [fault for entry in entries for fault in faults_of(entry)]
    refuse(faults + [entry.fault("", f"{quoted(entry.measurand or entry.lab)} is given twice.") for entry in twice])
    return entries


def list_participants(actor: Account, round: Round, rows: Rows) -> Round:
    with editing(actor, round) as round:
        directory = Directory(round)
        for entry, row in zip(_entries(rows, MAX_PARTICIPANTS), rows, strict=True):
            with within(entry.row):
                participant = directory.participant(entry)
                participant.name = tidied(row["name"]) or participant.name
                save_part(actor, participant)
    return round


def list_measurands(actor: Account, round: Round, rows: Rows) -> Round:
    with editing(actor, round) as round:
        directory = Directory(round)
        for entry, row in zip(_entries(rows, MAX_MEASURANDS), rows, strict=True):
            with within(entry.row):
                measurand = directory.measurands[directory.measurand_key(entry)]
                if measurand.item and measurand.item.pk is None:
                    save_part(actor, measurand.item)
                measurand.item = measurand.item  # takes up the id of an item that was new
                if any(row[name] is not None for name in ("value", "u", "sigma")):
                    measurand.scoring = _with_figures(measurand.scoring or round.scoring, row)
                save_part(actor, measurand)
    return round


def _with_figures(scoring: dict[str, Any], row: dict[str, Any]) -> dict[str, Any]:
    """What the row leaves empty stays as it was chosen."""
    if scoring["method"] != "iso-13528":
        raise Refusal("", "These figures are for z scores. Set a maximum bias on the measurand's own page.")
    if (row["value"] is None) != (row["u"] is None):
        raise Refusal("u", "Give a reference value together with its standard uncertainty.")
    if row["value"] is not None:
        scoring = scoring | {"assigned": {"method": "reference", "value": float(row["value"]), "u": float(row["u"])}}
    if row["sigma"] is not None:
        scoring = scoring | {"sigma": {"method": "fixed", "value": float(row["sigma"])}}
    return scoring
