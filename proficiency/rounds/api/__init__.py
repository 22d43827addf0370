"""The API's routes for schemes, rounds, their parts and their files."""

from rest_framework.routers import SimpleRouter

from proficiency.rounds.api import files, parts, rounds

router = SimpleRouter()
router.register("schemes", rounds.SchemeViewSet)
router.register("rounds", rounds.RoundViewSet)
router.register("test-items", parts.ItemViewSet, "test-item")
router.register("measurands", parts.MeasurandViewSet)
router.register("participants", parts.ParticipantViewSet)
router.register("round-results", parts.ResultViewSet, "round-result")
routes = [*files.routes, *router.urls]
