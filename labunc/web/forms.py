"""The project's form renderer."""

from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    """Renders Django forms and their fields with the templates in web/."""

    form_template_name = "web/form_fields.html"
    field_template_name = "web/form_field.html"
