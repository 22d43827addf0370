import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labunc.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0001_initial"),
        ("compliance", "0001_initial"),
        ("register", "0002_bounds_and_observations"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Alias",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                (
                    "name",
                    models.CharField(
                        help_text="As a LIMS or a file has it, such as PB208.", max_length=200, verbose_name="alias"
                    ),
                ),
                ("key", models.TextField(blank=True, editable=False)),
                (
                    "analyte",
                    models.CharField(
                        help_text="As the specifications and methods have it, such as Lead.",
                        max_length=200,
                        verbose_name="analyte",
                    ),
                ),
            ],
            options={
                "verbose_name": "alias",
                "ordering": ["key", "pk"],
            },
        ),
        migrations.CreateModel(
            name="QAAction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("confirmed", "Confirmed"), ("voided", "Voided"), ("closed", "Closed with a finding")],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField()),
                ("at", models.DateTimeField()),
                ("after_result", models.PositiveBigIntegerField()),
            ],
            options={
                "verbose_name": "action of QA",
                "ordering": ["pk"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="limit",
            name="one_limit_for_an_analyte",
        ),
        migrations.AddField(
            model_name="limit",
            name="optional",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="result",
            name="concern",
            field=models.PositiveSmallIntegerField(
                choices=[(1, "Inconclusive"), (2, "Amended for the better"), (3, "Doubtful"), (4, "Failure")], null=True
            ),
        ),
        migrations.AddField(
            model_name="specificationversion",
            name="default_U_percent",
            field=labunc.records.fields.TypedDecimalField(null=True),
        ),
        migrations.AddConstraint(
            model_name="limit",
            constraint=models.UniqueConstraint(fields=("version", "analyte"), name="one_limit_of_a_name"),
        ),
        migrations.AddIndex(
            model_name="alias",
            index=models.Index(fields=["key"], name="alias_by_key"),
        ),
        migrations.AddConstraint(
            model_name="alias",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired", False)), fields=("name",), name="one_alias_of_a_name"
            ),
        ),
        migrations.AddField(
            model_name="qaaction",
            name="actor",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="qaaction",
            name="result",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="qa_actions", to="compliance.result"
            ),
        ),
        migrations.AddField(
            model_name="result",
            name="confirmation",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="compliance.qaaction",
            ),
        ),
        migrations.AddField(
            model_name="result",
            name="voiding",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="compliance.qaaction",
            ),
        ),
        migrations.AddIndex(
            model_name="result",
            index=models.Index(
                condition=models.Q(("concern__isnull", False)), fields=["-concern", "id"], name="result_in_queue"
            ),
        ),
    ]
