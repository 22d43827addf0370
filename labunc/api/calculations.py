"""`calculations/NAME/`: one route for each registered calculation."""

from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from labunc.accounts.roles import Right
from labunc.api.permissions import actor_of
from labunc.calc.registry import CALCULATIONS, Calculation
from labunc.jobs.api import JobSerializer, accepted
from labunc.jobs.calculations import queue_calculation


class CalculationSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()


class CalculationList(APIView):
    right_to_read = Right.CALCULATE

    @extend_schema(responses=CalculationSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The calculations that this installation offers."""
        return Response([CalculationSerializer(CALCULATIONS[name]).data for name in sorted(CALCULATIONS)])


def _view(calculation: Calculation[Any, Any]) -> type[APIView]:
    """Return a view class that runs this calculation, or queues it as a job if it would take long."""
    responses: dict[int, type] = {200: calculation.answer}
    if calculation.can_be_long:
        responses[202] = JobSerializer

    class CalculationView(APIView):
        right_to_read = right_to_change = Right.CALCULATE

        @extend_schema(
            summary=calculation.title,
            description=calculation.summary,
            request=calculation.given,
            responses=responses,
        )
        def post(self, request: Request) -> Response:
            given = calculation.read(request.data)
            if calculation.is_long(given):
                job = queue_calculation(actor_of(request), calculation, request.data)
                return accepted(request, job)
            answer = calculation.run(given)
            return Response(answer.model_dump(mode="json"))

    return CalculationView


def calculation_routes() -> list[URLPattern]:
    """Return the route that lists the calculations, and one route for each."""
    routes = [path("calculations/", CalculationList.as_view(), name="calculation-list")]
    for name, calculation in sorted(CALCULATIONS.items()):
        view = _view(calculation).as_view()
        routes.append(path(f"calculations/{name}/", view, name=f"calculation-{name}"))
    return routes
