"""The parts that pages share."""

import re
from base64 import b64encode
from datetime import date, datetime
from typing import Any

from django import template
from django.db import models
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from labunc.audit import trail
from labunc.laboratory.preferences import PREFERENCES
from labunc.web.hooks import PANELS
from labunc.web.templatetags.figures import plain

register = template.Library()
_DECIMAL = re.compile(r"-?\d+\.\d+([eE][-+]?\d+)?")  # recorded as text, so that 0.10 keeps its zero

ENTRIES_ON_A_RECORD = 20


@register.filter
def when(moment: date | None) -> str:
    """A date, or a time in the laboratory's zone."""
    layout = PREFERENCES.get().date_format
    if isinstance(moment, datetime):
        return timezone.localtime(moment).strftime(f"{layout} %H:%M")
    return moment.strftime(layout) if moment else "–"


@register.filter
def audited(value: Any) -> str:
    """A value from the audit trail."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain(value, 15)
    if isinstance(value, list):
        return "; ".join(map(audited, value))
    if isinstance(value, dict):
        return "; ".join(f"{name}: {audited(part)}" for name, part in value.items())
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        return PREFERENCES.get().written(value)
    return "–" if value in (None, "") else str(value)


@register.simple_tag
def plot(svg: str, description: str) -> SafeString:
    """As an image, in which nothing can run whatever its labels say."""
    source = b64encode(svg.encode()).decode()
    return format_html('<img class="plot" src="data:image/svg+xml;base64,{}" alt="{}">', source, description)


@register.simple_tag(takes_context=True)
def panels(context: template.RequestContext, record: models.Model) -> SafeString:
    """What other apps have to show about this record."""
    return mark_safe("".join(panel(context.request, record) for panel in PANELS[record._meta.label_lower]))


@register.inclusion_tag("audit/history.html")
def history(record: models.Model) -> dict[str, Any]:
    entries = trail.history(record)[:ENTRIES_ON_A_RECORD]
    return {"entries": entries, "subject_type": record._meta.label_lower, "subject_id": record.pk}
