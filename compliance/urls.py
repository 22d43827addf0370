from django.urls import path
from django.utils.translation import gettext_lazy as _

from compliance import views
from compliance.assays import views as assays
from compliance.calculators import PAGES
from compliance.models import Alias, Assay, Specification
from compliance.results import views as results
from compliance.samples import views as samples
from compliance.specifications import alias_views as aliases
from compliance.specifications import views as specifications
from labunc.accounts.roles import Right
from labunc.records.retiring import Retiring

_KEPT = _("It stays on record, as does all that relied on it, but is no longer used.")

app_name = "compliance"
urlpatterns = [
    path("results/", results.result_list, name="results"),
    path("results/new/", results.enter, name="enter-result"),
    path("results/new/inputs/", results.input_fields, name="input-fields"),
    path("results/upload/", results.upload, name="upload-results"),
    path("results/export/", results.export, name="export-results"),
    path("results/sample/", samples.detail, name="sample"),
    path("results/<int:pk>/", results.detail, name="result"),
    path("results/<int:pk>/amend/", results.amend, name="amend"),
    path("results/<int:pk>/repeat/", results.repeat, name="repeat"),
    path("results/<int:pk>/confirm/", results.confirm, name="confirm"),
    path("results/<int:pk>/void/", results.void, name="void"),
    path("results/<int:pk>/close/", results.close, name="close"),
    path("queue/", results.queue_list, name="queue"),
    path("queue/close/", results.close_several, name="close-several"),
    path("samples/", samples.sample_list, name="samples"),
    path("aliases/", aliases.alias_list, name="aliases"),
    path("aliases/new/", aliases.edit, name="new-alias"),
    path("aliases/import/", aliases.import_aliases, name="import-aliases"),
    path("aliases/<int:pk>/", aliases.detail, name="alias"),
    path("aliases/<int:pk>/edit/", aliases.edit, name="edit-alias"),
    *Retiring(_KEPT, right=Right.APPROVE).paths("aliases", Alias, "alias"),
    path("specifications/", specifications.specification_list, name="specifications"),
    path("specifications/new/", specifications.edit, name="new-specification"),
    path("specifications/import/", specifications.import_new, name="import-specification"),
    path("specifications/rule/", specifications.rule_fields, name="rule-fields"),
    path("specifications/<int:pk>/", specifications.detail, name="specification"),
    path("specifications/<int:pk>/edit/", specifications.edit, name="edit-specification"),
    path("specifications/<int:pk>/import/", specifications.import_limits, name="import-limits"),
    path("specifications/<int:pk>/versions/<int:number>/", specifications.detail, name="specification-version"),
    path("specifications/<int:pk>/versions/<int:number>/export/", specifications.export, name="export-limits"),
    *Retiring(_KEPT, right=Right.APPROVE).paths("specifications", Specification, "specification"),
    path("decision-rules/", specifications.rules, name="rules"),
    path("assays/", assays.assay_list, name="assays"),
    path("assays/new/", assays.start, name="new-assay"),
    path("assays/<int:pk>/", assays.worksheet, name="assay"),
    path("assays/<int:pk>/determinations/<int:number>/", assays.correct, name="correct"),
    *Retiring(_KEPT).paths("assays", Assay, "assay"),
    path("compliance/", views.calculators, name="calculators"),
    *(path(f"compliance/{page.name}/", page.view, name=page.name) for page in PAGES),
]
