import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labunc.records.fields
import proficiency.models.rounds


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Round",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("series", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("superseded", "Superseded"),
                            ("retired", "Retired"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=12,
                    ),
                ),
                ("submitted_at", models.DateTimeField(editable=False, null=True)),
                ("submit_comment", models.TextField(blank=True, editable=False)),
                ("reviewed_at", models.DateTimeField(editable=False, null=True)),
                ("review_comment", models.TextField(blank=True, editable=False)),
                (
                    "self_approved",
                    models.BooleanField(default=False, editable=False, verbose_name="approved by its own author"),
                ),
                ("snapshot", models.JSONField(editable=False, null=True)),
                ("fingerprint", models.CharField(blank=True, editable=False, max_length=64)),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                ("closing_date", models.DateField(blank=True, null=True, verbose_name="closing date")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        help_text="For the full report. A participant's own report leaves them out, since they may name others.",
                        max_length=5000,
                        verbose_name="notes",
                    ),
                ),
                ("scoring", models.JSONField(default=proficiency.models.rounds.usual_scoring, verbose_name="scoring")),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "author",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("editors", models.ManyToManyField(editable=False, related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "round",
                "verbose_name_plural": "rounds",
                "ordering": ["-updated_at", "-pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Measurand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Changing it does not convert the results.",
                        max_length=40,
                        verbose_name="unit",
                    ),
                ),
                ("scoring", models.JSONField(blank=True, null=True, verbose_name="scoring")),
                ("item_check", models.JSONField(blank=True, null=True, verbose_name="check of the items")),
            ],
            options={
                "verbose_name": "measurand",
                "verbose_name_plural": "measurands",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Participant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Confidential: hidden from viewers, and printed only in this participant's own report.",
                        max_length=200,
                        verbose_name="name",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="participants", to="proficiency.round"
                    ),
                ),
            ],
            options={
                "verbose_name": "participant",
                "verbose_name_plural": "participants",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("values", models.JSONField(default=list)),
                ("U", labunc.records.fields.TypedDecimalField(null=True)),
                ("k", labunc.records.fields.TypedDecimalField(null=True)),
                ("exclusion", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["measurand_id", "participant_id"],
            },
        ),
        migrations.CreateModel(
            name="Scheme",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "audience",
                    models.CharField(
                        choices=[("laboratories", "Other laboratories"), ("staff", "The laboratory's own staff")],
                        default="laboratories",
                        max_length=20,
                        verbose_name="participants",
                    ),
                ),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="description")),
            ],
            options={
                "verbose_name": "scheme",
                "verbose_name_plural": "schemes",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                (
                    "round",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="evaluation",
                        serialize=False,
                        to="proficiency.round",
                    ),
                ),
                ("edition", models.PositiveIntegerField()),
                ("at", models.DateTimeField(auto_now=True)),
                ("software_version", models.CharField(max_length=30)),
            ],
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("description", models.CharField(blank=True, max_length=500, verbose_name="description")),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="items", to="proficiency.round"
                    ),
                ),
            ],
            options={
                "verbose_name": "test item",
                "verbose_name_plural": "test items",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Outcome",
            fields=[
                (
                    "measurand",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="outcome",
                        serialize=False,
                        to="proficiency.measurand",
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("summary", models.JSONField(null=True)),
                ("diagnostics", models.JSONField(null=True)),
                ("item_check", models.JSONField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="measurand",
            name="item",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="proficiency.item",
                verbose_name="test item",
            ),
        ),
        migrations.AddField(
            model_name="measurand",
            name="round",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="measurands", to="proficiency.round"
            ),
        ),
        migrations.CreateModel(
            name="Standing",
            fields=[
                (
                    "participant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="standing",
                        serialize=False,
                        to="proficiency.participant",
                    ),
                ),
                ("satisfactory", models.PositiveIntegerField()),
                ("questionable", models.PositiveIntegerField()),
                ("unsatisfactory", models.PositiveIntegerField()),
                ("not_scored", models.PositiveIntegerField()),
                ("mean_squared_z", models.FloatField(null=True)),
                ("critical", models.FloatField(null=True)),
                ("is_high", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="ReportFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=30)),
                ("made_from", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="files", to="proficiency.round"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Score",
            fields=[
                (
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="score",
                        serialize=False,
                        to="proficiency.result",
                    ),
                ),
                (
                    "rating",
                    models.CharField(
                        choices=[
                            ("satisfactory", "Satisfactory"),
                            ("questionable", "Questionable"),
                            ("unsatisfactory", "Unsatisfactory"),
                            ("not-scored", "Not scored"),
                        ],
                        max_length=20,
                    ),
                ),
                ("value", models.FloatField(null=True)),
                ("d", models.FloatField(null=True)),
                ("d_percent", models.FloatField(null=True)),
                ("z", models.FloatField(null=True)),
                ("z_prime", models.FloatField(null=True)),
                ("zeta", models.FloatField(null=True)),
                ("en", models.FloatField(null=True)),
                ("levels_met", models.PositiveSmallIntegerField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="result",
            name="measurand",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="results",
                to="proficiency.measurand",
            ),
        ),
        migrations.AddField(
            model_name="result",
            name="participant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="results", to="proficiency.participant"
            ),
        ),
        migrations.AddField(
            model_name="round",
            name="scheme",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="rounds",
                to="proficiency.scheme",
                verbose_name="scheme",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("round", "name"), name="one_item_of_a_name"),
        ),
        migrations.AddConstraint(
            model_name="measurand",
            constraint=models.UniqueConstraint(fields=("item", "name"), name="one_measurand_in_an_item"),
        ),
        migrations.AddConstraint(
            model_name="measurand",
            constraint=models.UniqueConstraint(
                condition=models.Q(("item", None)), fields=("round", "name"), name="one_measurand_without_an_item"
            ),
        ),
        migrations.AddConstraint(
            model_name="participant",
            constraint=models.UniqueConstraint(fields=("round", "code"), name="one_participant_of_a_code"),
        ),
        migrations.AddConstraint(
            model_name="reportfile",
            constraint=models.UniqueConstraint(fields=("round", "name"), name="one_file_of_a_name"),
        ),
        migrations.AddConstraint(
            model_name="result",
            constraint=models.UniqueConstraint(fields=("measurand", "participant"), name="one_result_each"),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(fields=("series", "revision"), name="round_one_of_each_revision"),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ("draft", "submitted"))), fields=("series",), name="round_one_open"
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "approved")), fields=("series",), name="round_one_approved"
            ),
        ),
    ]
