from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    form_template_name = "web/form_fields.html"
    field_template_name = "web/form_field.html"
