from django.urls import path
from rest_framework.routers import SimpleRouter

from compliance.assays.api import AssayViewSet
from compliance.results.api import ResultViewSet
from compliance.samples.api import ConclusionView, SampleListView, StatementView
from compliance.specifications.api import AliasViewSet, SpecificationViewSet

router = SimpleRouter()
router.register("specifications", SpecificationViewSet)
router.register("aliases", AliasViewSet)
router.register("results", ResultViewSet, basename="result")
router.register("assays", AssayViewSet)

routes = [
    path("results/statement.pdf", StatementView.as_view(), name="result-statement"),
    path("results/conclusion/", ConclusionView.as_view(), name="result-conclusion"),
    path("samples/", SampleListView.as_view(), name="sample-list"),
    *router.urls,
]
