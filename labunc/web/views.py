"""Parts of a schema form, which a page fetches with htmx."""

from typing import Any

from django.http import Http404, HttpResponse
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.web.pages import Request, needs
from labunc.web.schema_forms import Group, SchemaForm, new_key
from labunc.web.schema_forms.reading import posted_tree, read_group
from labunc.web.schema_forms.specs import Spec


@needs(Right.READ)
@require_POST
def form_part(request: Request, name: str) -> HttpResponse:
    """Render one part of a schema form: a new row for the list at `add`, or the group at `redraw` with its new kind."""
    path = request.GET.get("add") or request.GET.get("redraw", "")
    try:
        form = SchemaForm(name, {})
        spec, node = _follow(path, form.root.spec, posted_tree(request.POST))
    except KeyError:  # there is no such form, or no such field
        raise Http404 from None
    if "add" in request.GET:
        group = Group(form, spec, f"{path}.{new_key()}", {})
    else:
        group = Group(form, spec, path, read_group(spec, node))
    return HttpResponse(group.render())


def _follow(path: str, spec: Spec, node: dict[str, Any]) -> tuple[Spec, dict[str, Any]]:
    """Return the spec of the group or row at this path, and what was posted for it."""
    parts = iter(path.split("."))
    for part in parts:
        values = read_group(spec, node)  # they say which model of a union this is
        spec = spec.fields_for(values)[part]
        node = node.get(part, {})
        if spec.widget == "rows":
            row_key = next(parts, None)
            if row_key is None:  # the path ends at the list itself
                return spec, {}
            node = node.get(row_key, {})
        elif spec.widget != "group":
            raise Http404
    return spec, node
