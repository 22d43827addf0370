from django.http import Http404, HttpResponse
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.web.pages import Request, needs
from labunc.web.schema_forms import Group, SchemaForm, new_key
from labunc.web.schema_forms.reading import posted_tree, read_group


@needs(Right.READ)
@require_POST
def form_part(request: Request, name: str) -> HttpResponse:
    """One part of a schema form: a new row for the list at `add`, or the group at `redraw` with its new kind."""
    path = request.GET.get("add") or request.GET.get("redraw", "")
    try:
        form = SchemaForm(name, {})
        spec, node, parts = form.root.spec, posted_tree(request.POST), iter(path.split("."))
        for part in parts:
            spec, node = spec.fields_for(read_group(spec, node))[part], node.get(part, {})
            if spec.widget == "rows":
                node = node.get(next(parts, None), {})
            elif spec.widget != "group":
                raise Http404
    except KeyError:
        raise Http404 from None
    if "add" in request.GET:
        return HttpResponse(Group(form, spec, f"{path}.{new_key()}", {}).render())
    return HttpResponse(Group(form, spec, path, read_group(spec, node)).render())
