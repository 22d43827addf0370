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
    class CalculationView(APIView):
        right_to_read = right_to_change = Right.CALCULATE

        @extend_schema(
            summary=calculation.title,
            description=calculation.summary,
            request=calculation.given,
            responses={200: calculation.answer} | ({202: JobSerializer} if calculation.can_be_long else {}),
        )
        def post(self, request: Request) -> Response:
            given = calculation.read(request.data)
            if calculation.is_long(given):
                return accepted(request, queue_calculation(actor_of(request), calculation, request.data))
            return Response(calculation.run(given).model_dump(mode="json"))

    return CalculationView


def calculation_routes() -> list[URLPattern]:
    routes = [
        path(f"calculations/{name}/", _view(calculation).as_view(), name=f"calculation-{name}")
        for name, calculation in sorted(CALCULATIONS.items())
    ]
    return [path("calculations/", CalculationList.as_view(), name="calculation-list"), *routes]
