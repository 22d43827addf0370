from typing import Any

from drf_spectacular.utils import extend_schema_field
from pydantic import RootModel
from rest_framework import serializers

from labunc.accounts.roles import Right, may
from labunc.api.serializers import ModelSerializer, Serializer, document_field
from labunc.records.api import RecordSerializer
from labunc.review.api import REVIEW_FIELDS, ReviewedSerializer
from proficiency.calc.homogeneity import HomogeneityResult
from proficiency.calc.measurand import choices
from proficiency.calc.measurand.findings import Diagnostics, Mark, Summary
from proficiency.models import Item, Measurand, Outcome, Participant, Result, Round, Scheme, Score, Standing
from proficiency.models.parts import LONGEST_REASON
from proficiency.rounds.api.posting import REPLACE_ALL
from proficiency.rounds.display.across import COUNTED


class RoundScoring(RootModel[choices.Scoring]):
    """By z scores, or by maximum bias."""


class SchemeSerializer(RecordSerializer[Scheme]):
    class Meta:
        model = Scheme
        fields = ["id", "name", "audience", "description", "retired", "reason"]


class RoundSummarySerializer(ReviewedSerializer[Round]):
    scoring = document_field(RoundScoring, required=False)
    evaluated = serializers.BooleanField(
        source="is_evaluated", read_only=True, help_text="False again once anything has changed."
    )

    class Meta:
        model = Round
        fields = ["id", "scheme", "title", "closing_date", "notes", "scoring", "evaluated", *REVIEW_FIELDS, "reason"]


class RoundSerializer(RoundSummarySerializer):
    class Meta(RoundSummarySerializer.Meta):
        fields = [*RoundSummarySerializer.Meta.fields, "snapshot"]


class PartSerializer(RecordSerializer[Any]):
    def get_validators(self) -> list[Any]:
        """The model checks that it is unique, and names the field."""
        return []

    def get_uniqueness_extra_kwargs(self, *args: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    def validate_round(self, round: Round) -> Round:
        if self.instance and self.instance.round_id != round.pk:
            raise serializers.ValidationError("This cannot be moved to another round.")
        return round


class TestItemSerializer(PartSerializer):
    class Meta:
        model = Item
        fields = ["id", "round", "name", "description", "reason"]


class MeasurandSerializer(PartSerializer):
    scoring = document_field(RoundScoring, required=False, allow_null=True, help_text="Null: that of the round.")
    item_check = document_field(choices.ItemCheck, required=False, allow_null=True)

    class Meta:
        model = Measurand
        fields = ["id", "round", "item", "name", "unit", "scoring", "item_check", "retired", "reason"]


class ParticipantSerializer(PartSerializer):
    class Meta:
        model = Participant
        fields = ["id", "round", "code", "name", "retired", "reason"]

    def to_representation(self, instance: Participant) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return shown if may(self.context["request"].user, Right.DRAFT) else shown | {"name": ""}


class OutcomeSummarySerializer(ModelSerializer[Outcome]):
    name = serializers.CharField(source="measurand.name")
    item = serializers.CharField(source="measurand.item.name", allow_null=True)
    unit = serializers.CharField(source="measurand.unit")
    summary = document_field(Summary, allow_null=True, help_text="Null where `error` says why there is none.")
    item_check = document_field(HomogeneityResult, allow_null=True)

    class Meta:
        model = Outcome
        fields = ["measurand", "name", "item", "unit", "error", "summary", "item_check"]


class OutcomeSerializer(OutcomeSummarySerializer):
    diagnostics = document_field(Diagnostics, allow_null=True)
    plots = serializers.ListField(child=serializers.CharField(), read_only=True, help_text="Names for plots/NAME.svg")

    class Meta(OutcomeSummarySerializer.Meta):
        fields = [*OutcomeSummarySerializer.Meta.fields, "diagnostics", "plots"]


class StandingSerializer(ModelSerializer[Standing]):
    lab = serializers.CharField(source="participant.code")

    class Meta:
        model = Standing
        fields = ["participant", "lab", *COUNTED, "mean_squared_z", "critical", "is_high"]


class RoundEvaluationSerializer(Serializer):
    at = serializers.DateTimeField()
    software_version = serializers.CharField()
    measurands = OutcomeSummarySerializer(many=True)
    participants = StandingSerializer(many=True)
    plots = serializers.ListField(child=serializers.CharField(), help_text="Names for plots/NAME.svg")


class ScoreSerializer(ModelSerializer[Score]):
    class Meta:
        model = Score
        fields = list(Mark._fields)


class StoredRoundResultSerializer(ModelSerializer[Result]):
    round = serializers.IntegerField(source="measurand.round_id")
    lab = serializers.CharField(source="participant.code")
    values = serializers.ListField(child=serializers.CharField(), help_text="Each replicate as it was typed.")
    score = serializers.SerializerMethodField(help_text="Null unless the round is evaluated as it now stands.")

    class Meta:
        model = Result
        fields = ["id", "round", "measurand", "participant", "lab", "values", "U", "k", "exclusion", "score"]

    @extend_schema_field(ScoreSerializer(allow_null=True))
    def get_score(self, result: Any) -> dict[str, Any] | None:
        is_scored = hasattr(result, "score") and result.in_date
        return ScoreSerializer(result.score).data if is_scored else None


class ExclusionSerializer(Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class ReceiptSerializer(Serializer):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    new_measurands = serializers.ListField(child=serializers.CharField())
    new_participants = serializers.ListField(child=serializers.CharField())


class FileReceiptSerializer(ReceiptSerializer):
    unused_columns = serializers.ListField(child=serializers.CharField(), help_text="Their headers were not known.")


class ResultsFileSerializer(Serializer):
    file = serializers.FileField(help_text="CSV, text, xlsx, xls or ods.")
    layout = serializers.ChoiceField(
        ["long", "wide", "items"],
        required=False,
        help_text="Unless given, long or wide as the headers show. `items` has a column for each test item.",
    )
    measurand = serializers.CharField(default="", max_length=100, help_text="For a table that names none.")
    repeated_rows = serializers.ChoiceField(
        ["replicates", "faults"],
        required=False,
        help_text="What a participant's further rows are. Faults unless given.",
    )
    remembered_layout = serializers.CharField(
        required=False, max_length=100, help_text="The name of one in `table-layouts/`, to read the file by."
    )
    sheet = serializers.CharField(required=False, max_length=100)
    decimal_mark = serializers.ChoiceField([".", ","], required=False)
    replace_all = serializers.BooleanField(default=False, help_text=REPLACE_ALL)
    reason = serializers.CharField(required=False, allow_blank=True, max_length=LONGEST_REASON, default="")
