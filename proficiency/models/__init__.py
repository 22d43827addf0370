from proficiency.models.parts import Item, Measurand, Participant, Result
from proficiency.models.rounds import ReportFile, Round, Scheme
from proficiency.models.scores import Evaluation, Outcome, Score, Standing

__all__ = [
    "Evaluation",
    "Item",
    "Measurand",
    "Outcome",
    "Participant",
    "ReportFile",
    "Result",
    "Round",
    "Scheme",
    "Score",
    "Standing",
]
