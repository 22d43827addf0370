"""Where a program written against one OpenAPI schema, or one answer, would break on another."""

BOUNDS = {
    **dict.fromkeys(("maximum", "exclusiveMaximum", "maxLength", "maxItems"), 1),
    **dict.fromkeys(("minimum", "exclusiveMinimum", "minLength", "minItems"), -1),
}


def lost(old, new, path=""):
    """What `old` holds that `new` lacks or contradicts. Fields may be added."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            yield from lost(value, new[name], f"{path}.{name}") if name in new else [f"{path}.{name}"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{path}.{index}")
    elif old != new and not (isinstance(old, float) and isinstance(new, float) and abs(new - old) <= 1e-9 * abs(old)):
        yield path


class Schemas:
    def __init__(self, old, new):
        self.old, self.new = old, new

    def breaks(self):
        for route, operations in self.old["paths"].items():
            for method, old in operations.items():
                new = self.new["paths"].get(route, {}).get(method)
                found = self._operation(old, new) if new else ["is gone"]
                yield from (f"{method.upper()} {route} {text}" for text in found)

    def _operation(self, old, new):
        before, after = ({one["name"]: one for one in each.get("parameters", [])} for each in (old, new))
        yield from (f"lost the parameter {name}" for name in before.keys() - after.keys())
        for name, parameter in after.items():
            if parameter.get("required") and not before.get(name, {}).get("required"):
                yield f"now needs the parameter {name}"
        yield from self._content(old.get("requestBody", {}), new.get("requestBody", {}), "body", sent=True)
        for status, answer in old["responses"].items():
            now = new["responses"].get(status)
            yield from self._content(answer, now, status, sent=False) if now else [f"no longer answers {status}"]

    def _content(self, old, new, place, sent):
        for media, content in old.get("content", {}).items():
            now = new.get("content", {}).get(media)
            yield from self._shape(content["schema"], now["schema"], place, sent, ()) if now else [f"lost {media}"]

    def _shape(self, old, new, place, sent, within):
        """Each form that was possible must still be."""
        if (name := old.get("$ref")) and name in within:
            return
        forms = _forms(new, self.new)
        for form in _forms(old, self.old):
            alike = (other for other in forms if "type" not in other or _types(form) <= _types(other))
            tried = (list(self._form(form, other, place, sent, (*within, name))) for other in alike)
            yield from min(tried, key=len, default=[f"{place} changed its type"])

    def _form(self, old, new, place, sent, within):
        if "const" in new or "enum" in new:
            choices, now = (each.get("enum", [each.get("const")]) for each in (old, new))
            yield from (f"{place} lost the choice {choice}" for choice in choices if choice not in now)
        if sent:
            yield from (f"{place} now needs {name}" for name in {*new.get("required", ())} - {*old.get("required", ())})
            for bound, sign in BOUNDS.items():
                if bound in new and (bound not in old or sign * new[bound] < sign * old[bound]):
                    yield f"{place} has a narrower {bound}"
        for name, shape in _parts(old).items():
            now = _parts(new).get(name)
            yield from (
                [f"{place} lost {name}"] if now is None else self._shape(shape, now, f"{place}.{name}", sent, within)
            )


def _types(shape):
    types = shape.get("type")
    return set(types) if isinstance(types, list) else {types}


def _parts(shape):
    return shape.get("properties", {}) | ({"[]": shape["items"]} if "items" in shape else {})


def _forms(shape, schema):
    if "$ref" in shape:
        return _forms(schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]], schema)
    alternatives = shape.get("anyOf") or shape.get("oneOf") or shape.get("allOf")
    return [form for one in alternatives for form in _forms(one, schema)] if alternatives else [shape]
