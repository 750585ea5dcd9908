import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('findings', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='finding',
            name='acknowledged_shortfall',
            field=models.DecimalField(decimal_places=6, editable=False, max_digits=28, null=True),
        ),
        migrations.AddField(
            model_name='finding',
            name='alerts',
            field=models.PositiveIntegerField(db_default=1, default=1, editable=False),
        ),
        migrations.AddField(
            model_name='finding',
            name='continued_in',
            field=models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='findings.finding', verbose_name='continued in'),
        ),
        migrations.AddField(
            model_name='finding',
            name='earlier_acknowledgements',
            field=models.JSONField(default=list, editable=False, verbose_name='earlier acknowledgements'),
        ),
        migrations.AddField(
            model_name='finding',
            name='shortfall',
            field=models.DecimalField(decimal_places=6, editable=False, max_digits=28, null=True),
        ),
        migrations.AddField(
            model_name='observation',
            name='shortfall',
            field=models.DecimalField(decimal_places=6, editable=False, max_digits=28, null=True),
        ),
        migrations.AddField(
            model_name='watchedday',
            name='all_clear',
            field=models.JSONField(null=True),
        ),
    ]
