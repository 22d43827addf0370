from django.urls import path
from django.utils.translation import gettext_lazy as _

from compliance import views
from compliance.assays import views as assays
from compliance.calculators import PAGES
from compliance.models import Assay, Specification
from compliance.results import views as results
from compliance.specifications import views as specifications
from labunc.accounts.roles import Right
from labunc.records.retiring import Retiring

_KEPT = _("It stays on record, as does all that relied on it, but is no longer used.")

app_name = "compliance"
urlpatterns = [
    path("results/", results.result_list, name="results"),
    path("results/new/", results.enter, name="enter-result"),
    path("results/upload/", results.upload, name="upload-results"),
    path("results/export/", results.export, name="export-results"),
    path("results/sample/", results.sample, name="sample"),
    path("results/<int:pk>/", results.detail, name="result"),
    path("results/<int:pk>/amend/", results.amend, name="amend"),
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
