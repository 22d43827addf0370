from django.db import migrations, models

import budgets.register.models.base
import budgets.register.models.bounds
import labunc.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="method",
            name="doubt_below_zero",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="In the method's unit. If empty, the LOQ, three times the LOD, or else the limit.",
                null=True,
                validators=[budgets.register.models.base.not_negative],
                verbose_name="furthest below zero",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="doubt_input",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="100 if empty. An input's plausible range, in the budget, comes first.",
                null=True,
                validators=[budgets.register.models.bounds.above_one],
                verbose_name="factor from its approved value at which a mass or volume is doubted",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="doubt_own_U",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="3 if empty.",
                null=True,
                validators=[budgets.register.models.bounds.above_one],
                verbose_name="largest factor between a sender's U and the approved U",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="doubt_recovery_high",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="200 if empty.",
                null=True,
                validators=[budgets.register.models.base.positive],
                verbose_name="highest recovery, %",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="doubt_recovery_low",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="20 if empty.",
                null=True,
                validators=[budgets.register.models.base.not_negative],
                verbose_name="lowest recovery, %",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="doubt_replicates",
            field=labunc.records.fields.TypedDecimalField(
                blank=True,
                help_text="2 if empty. It counts only where one replicate alone would not pass.",
                null=True,
                validators=[budgets.register.models.base.positive],
                verbose_name="widest range of replicates, in multiples of U",
            ),
        ),
        migrations.AddField(
            model_name="method",
            name="reports_observations",
            field=models.BooleanField(
                default=False,
                help_text="In place of “<LOQ”, for readers who know that it may be negative. It is still judged as a bound.",
                verbose_name="below the LOD or LOQ, report the observation with its U",
            ),
        ),
    ]
