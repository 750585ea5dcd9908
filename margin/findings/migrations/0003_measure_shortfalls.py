from django.db import migrations, models


def measure_shortfalls(apps, schema_editor):
    """Give each stored deficiency its shortfall, and what that was when it was acknowledged."""
    kinds = ["capital_deficiency", "client_deficiency", "currency_concentration"]
    findings = apps.get_model("findings", "Finding")._base_manager.filter(kind__in=kinds)
    findings.update(shortfall=models.F("amount"))
    observations = apps.get_model("findings", "Observation")._base_manager.filter(finding__kind__in=kinds, holds=True)
    observations.update(shortfall=models.F("amount"))
    for finding in findings.filter(closed_on=None).exclude(acknowledged_at=None):
        then = observations.filter(finding=finding, date__lte=finding.acknowledged_at.date()).order_by("date").last()
        findings.filter(pk=finding.pk).update(acknowledged_shortfall=(then or finding).amount)


class Migration(migrations.Migration):
    dependencies = [("findings", "0002_restatements")]

    operations = [migrations.RunPython(measure_shortfalls, migrations.RunPython.noop)]
