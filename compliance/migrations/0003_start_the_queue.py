"""QA's queue starts with the last week's failures, inconclusive results and amendments for the better."""

from datetime import timedelta
from typing import Any

from django.db import migrations
from django.utils import timezone

SUPERSEDED = 0
INCONCLUSIVE, IMPROVED, FAILURE = 1, 2, 4
BEST_FIRST = ["", "pass", "conditional-pass", "repeat", "inconclusive", "conditional-fail", "fail"]


def start_the_queue(apps: Any, editor: Any) -> None:
    results = apps.get_model("compliance", "Result").objects
    week_ago = timezone.now() - timedelta(days=7)
    recent = results.filter(posting__posted_at__gte=week_ago)
    standing = recent.exclude(attention=SUPERSEDED)
    standing.filter(verdict="inconclusive").update(concern=INCONCLUSIVE)
    for amended in recent.filter(revision__gt=1):
        earlier = results.get(reference=amended.reference, revision=amended.revision - 1)
        was, now = BEST_FIRST.index(earlier.verdict), BEST_FIRST.index(amended.verdict)
        if was > BEST_FIRST.index("pass") and now < was:
            standing.filter(reference=amended.reference).update(concern=IMPROVED)
    standing.filter(verdict__in=["fail", "conditional-fail"]).update(concern=FAILURE)
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()  # or a later migration in this transaction could not alter the table


class Migration(migrations.Migration):
    dependencies = [("compliance", "0002_doubts_queue_and_aliases")]

    operations = [migrations.RunPython(start_the_queue, migrations.RunPython.noop)]
