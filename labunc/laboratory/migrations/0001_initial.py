import django.db.models.deletion
from django.db import migrations, models

import labunc.laboratory.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Logo",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("png", models.BinaryField()),
                ("description", models.CharField(max_length=100)),
            ],
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="It is on every page and report.", max_length=200, verbose_name="name"
                    ),
                ),
                (
                    "second_person_approves",
                    models.BooleanField(
                        default=True,
                        help_text="Switch this off only in a one-person laboratory. Reports then say who approved their own work.",
                        verbose_name="a second person approves",
                    ),
                ),
                (
                    "decimal_separator",
                    models.CharField(
                        choices=[(".", "Point: 1.5"), (",", "Comma: 1,5")],
                        default=".",
                        help_text="For pages and reports. Either can always be typed.",
                        max_length=1,
                        verbose_name="decimal separator",
                    ),
                ),
                (
                    "date_format",
                    models.CharField(
                        choices=[
                            ("%Y-%m-%d", "2026-03-31"),
                            ("%d/%m/%Y", "31/03/2026"),
                            ("%d.%m.%Y", "31.03.2026"),
                            ("%m/%d/%Y", "03/31/2026"),
                            ("%d %b %Y", "31 Mar 2026"),
                        ],
                        default="%Y-%m-%d",
                        max_length=10,
                        verbose_name="date format",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        choices=labunc.laboratory.models.time_zones,
                        default="UTC",
                        max_length=60,
                        verbose_name="time zone",
                    ),
                ),
                (
                    "digits_of_U",
                    models.PositiveSmallIntegerField(
                        choices=[(2, "Two: 1002.7 ± 1.7"), (1, "One: 1003 ± 2")],
                        default=2,
                        verbose_name="significant digits of U",
                    ),
                ),
                (
                    "rounding_of_U",
                    models.CharField(
                        choices=[("nearest", "To the nearest"), ("up", "Always up")],
                        default="nearest",
                        help_text="Verdicts never use rounded figures. A result already issued keeps the rounding that it had.",
                        max_length=10,
                        verbose_name="rounding of U",
                    ),
                ),
                ("set_up_at", models.DateTimeField(editable=False, null=True)),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="laboratory.logo",
                    ),
                ),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_laboratory")],
            },
        ),
    ]
