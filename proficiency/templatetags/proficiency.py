from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from labunc.reports import Row, Table

register = template.Library()


@register.simple_tag
def cells(table: Table, row: Row) -> SafeString:
    """All but the first, which heads the row. The last cell of a short row spans the rest, as it does in a PDF."""
    spans = [1] * (len(row.cells) - 1) + [len(table.columns) - len(row.cells) + 1]
    styled = [
        ("figure" if column.align == "right" and span == 1 else "", span, cell)
        for column, span, cell in zip(table.columns, spans, row.cells, strict=False)
    ]
    return format_html_join("", '<td class="{}" colspan="{}">{}</td>', styled[1:])
