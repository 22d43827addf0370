from django.urls import path
from rest_framework.routers import SimpleRouter

from compliance.assays.api import AssayViewSet
from compliance.results.api import ResultViewSet, StatementView
from compliance.specifications.api import SpecificationViewSet

router = SimpleRouter()
router.register("specifications", SpecificationViewSet)
router.register("results", ResultViewSet, basename="result")
router.register("assays", AssayViewSet)

routes = [path("results/statement.pdf", StatementView.as_view(), name="result-statement"), *router.urls]
