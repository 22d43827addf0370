"""The page behind every paste and upload: read, preview, confirm, and only then save.

    COLUMNS = (Column("code", "Code", "text", examples=("LAB-01",)), Column("value", "Result", "result"))

    @needs(Right.DRAFT)
    def import_results(request: Request, pk: int) -> HttpResponse:
        def save(reading: Reading, form: OptionsForm) -> Round:
            rows = [row.values for row in reading.rows]
            return services.add_results(request.user, pk, rows, form.cleaned_data["unit"])

        return import_page(request, COLUMNS, save, _("Import results"), form=OptionsForm(posted(request)))

- An import into something that may have rows is a `merge_page`. In place of `save` it has `ways(reading, form)`, which
  gives a `Way` to add and a `Way` to replace, each with its `Loss`es. `document_ways` makes them for a calculation.
- `save`, like a way's `apply`, returns a record, a URL or a response. A `Refusal` from it returns to the preview.
  The first number in a fault's path is an index into `reading.rows`, and a column's name may follow: `3.value`,
  `results.3.value`, or `3.value.1` for the second of its several source columns. A path that names a field of the
  form goes to that field.
- `columns` may be a function of the form's values so far and of the grid, which is None until there is a table.
  For a column per analyte, `Column(takes="rest")` is enough: `reading.sources[name]` has their headers and units.
- Remembered layouts need nothing from the view. A form field named `layout`, which chooses among sets of columns, is
  remembered with them.
- `review(reading, form)` may say in a few sentences what confirming will do, or refuse as `save` would.
- The context may hold `introduction`, `submit` (the button), `back` (a URL), or more for a template that extends
  web/imports/page.html.

A test posts `{"table-text": …}` or `{"table-file": …}`, then `form_data(response, "import") | {"action": "confirm"}`,
with `table-way` where that is asked.
"""

from labunc.web.imports.documents import document_ways
from labunc.web.imports.entry import TableEntry
from labunc.web.imports.memory import Memory
from labunc.web.imports.page import import_page, merge_page, template_download
from labunc.web.imports.preview import Preview
from labunc.web.imports.ways import Loss, Way, WayChoice, add_or_replace, losses_between

__all__ = [
    "Loss",
    "Memory",
    "Preview",
    "TableEntry",
    "Way",
    "WayChoice",
    "add_or_replace",
    "document_ways",
    "import_page",
    "losses_between",
    "merge_page",
    "template_download",
]
