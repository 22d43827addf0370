"""The validation studies. Each module here declares one, as `PAGE`: see docs/adding-a-calculation.md."""

from typing import NamedTuple

from budgets.studies.declaration import StudyPage
from labunc.declarations import discover_pages

PAGES = {page.name: page for page in discover_pages(__name__, StudyPage)}


class Section(NamedTuple):
    """A question's text, and the studies that answer it."""

    text: object
    pages: list[StudyPage]


def by_question() -> list[Section]:
    """Return the studies under their questions, both in order."""
    questions = dict.fromkeys(page.question for page in PAGES.values())
    sections = []
    for question in sorted(questions, key=lambda question: question.order):
        pages = [page for page in PAGES.values() if page.question == question]
        sections.append(Section(question.text, pages))
    return sections
