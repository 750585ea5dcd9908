from django.db import migrations, models


def count_rows(apps, schema_editor):
    alias = schema_editor.connection.alias
    snapshots = apps.get_model("positions", "Snapshot")._base_manager.using(alias)
    for name in ("Position", "CashBalance"):
        rows = apps.get_model("positions", name)._base_manager.using(alias).order_by()
        for snapshot, count in list(rows.values_list("snapshot").annotate(models.Count("pk"))):
            snapshots.filter(pk=snapshot).update(row_count=count)


class Migration(migrations.Migration):
    dependencies = [("positions", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="snapshot", name="row_count", field=models.PositiveIntegerField(editable=False, null=True)
        ),
        migrations.RunPython(count_rows, migrations.RunPython.noop),
    ]
