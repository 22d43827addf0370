"""What a post must know of the database before it is judged, asked in one query.

It is asked for every post, so that nothing is judged by a rule that has just been replaced. The answer only says
which version of each record is current; the records themselves are read once a version. It is plain SQL because
writing four queries through the ORM was a third of the time of a single post.
"""

import json
from collections.abc import Collection
from typing import NamedTuple

from django.db import connection

from budgets.uncertainty import Revision
from labunc.review.models import Status

_QUERY = """
    SELECT 'method', method.code_key, method.id, method.version, method.updated_at,
           budget.id AS budget, budget.fingerprint, budget.updated_at AS changed, budget.status
    FROM register_method method
    LEFT JOIN budgets_budget budget
        ON budget.method_id = method.id AND budget.status IN ('approved', 'retired') AND budget.fingerprint <> ''
    WHERE method.code_key {}
    UNION ALL
    SELECT 'specification', code_key, id, version, updated_at, NULL, NULL, NULL, NULL
    FROM compliance_specification WHERE code_key {}
    UNION ALL
    SELECT 'retry', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
    WHERE EXISTS (SELECT 1 FROM compliance_result WHERE reference {})
    ORDER BY changed DESC, budget DESC
"""


class Version(NamedTuple):
    pk: int
    number: int
    updated_at: object  # tells it from its namesake in a restored database


class Versions:
    """Methods and specifications are by the keys of their codes."""

    def __init__(self, methods: Collection[str], specifications: Collection[str], references: Collection[str]) -> None:
        self.methods: dict[str, Version] = {}
        self.approved: dict[str, list[Revision]] = {key: [] for key in methods}
        self.retired: dict[str, list[Revision]] = {key: [] for key in methods}  # budgets that were once approved
        self.specifications: dict[str, Version] = {}
        self.any_stored = False  # of the references
        conditions, lists = zip(*map(_among, (methods, specifications, references)), strict=True)
        with connection.cursor() as cursor:
            cursor.execute(_QUERY.format(*conditions), lists)
            for kind, key, pk, number, updated_at, *budget, status in cursor.fetchall():
                if kind == "retry":
                    self.any_stored = True
                elif kind == "specification":
                    self.specifications[key] = Version(pk, number, updated_at)
                else:
                    self.methods[key] = Version(pk, number, updated_at)
                    if status == Status.APPROVED:
                        self.approved[key].append(Revision(*budget))
                    elif status == Status.RETIRED:
                        self.retired[key].append(Revision(*budget))


def _among(texts: Collection[str]) -> tuple[str, object]:
    """A condition with one parameter, however many the texts."""
    if connection.vendor == "postgresql":
        return "= ANY(%s)", list(texts)
    return "IN (SELECT value FROM json_each(%s))", json.dumps(list(texts))
