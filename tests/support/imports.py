"""Going through an import page or a calculation's table as a user does."""

from tests.robustness.site import Page
from tests.support.forms import form_data


class ImportPage:
    """The page at `url`, as it was last answered. Keywords such as `table_text` are posted as `table-text`."""

    def __init__(self, client, url, form_id="import"):
        self.client, self.url, self.form_id = client, url, form_id
        self.response = client.get(url)

    @property
    def fields(self):
        return form_data(self.response, self.form_id)

    @property
    def text(self):
        return " ".join(self.response.text.split())

    def post(self, action="preview", **fields):
        named = {name.replace("table_", "table-", 1): value for name, value in fields.items()}
        self.response = self.client.post(self.url, self.fields | named | {"action": action})
        return self

    def paste(self, text, **fields):
        return self.post(table_text=text, **fields)

    def confirm(self, way="", **fields):
        action = "confirm" if self.form_id == "import" else "use"
        return self.post(action, table_way=way, **fields)

    def answer(self, value):
        """Pick `value` in the question or setting that offers it."""
        form = next(form for form in Page(self.url, self.response.text).forms if "table-text" in form.data)
        name = next(name for name, offered in form.choices if offered == value and name.startswith("table-"))
        return self.post(**{name: value})

    @property
    def questions(self):
        return [question.option for question in self.response.context["preview"].reading.questions]

    @property
    def is_saved(self):
        return self.response.status_code == 302

    @property
    def ways(self):
        """Those that are asked about, by name."""
        choice = self.response.context["choice"]
        if not (choice and choice.is_asked):
            return {}
        return {way.name: way for way in choice.ways}

    def losses(self, way):
        return [tuple(loss) for loss in self.ways[way].losses]
