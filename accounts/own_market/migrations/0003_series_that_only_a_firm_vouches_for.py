"""A series that a firm's user listed, that the desk never priced and that no other firm uses, becomes that firm's."""

from django.db import migrations


def make_own(apps, schema_editor):
    def rows(name):
        return apps.get_model(name)._base_manager.using(schema_editor.connection.alias).order_by()

    series = rows("products.Series")
    unpriced = series.filter(owner=None, prices=None).values("pk")
    listings = rows("products.HistoricalSeries").filter(history_type="+", history_user__participant__isnull=False)
    listings = listings.filter(id__in=unpriced)
    owners = dict(listings.values_list("id", "history_user__participant"))
    if not owners:
        return
    listed = listings.values("id")
    for name in ("positions.Position", "positions.Cover"):
        for pk, firm in rows(name).filter(series__in=listed).values_list("series", "account__participant").distinct():
            if owners.get(pk) != firm:
                owners.pop(pk, None)
    # The regulator has named it, and every firm's run reads what a special requirement names.
    for pk in rows("rulebooks.SpecialRequirement").values_list("series", flat=True):
        owners.pop(pk, None)
    # A month of futures stays the desk's while an option of the desk's, or of another firm's, is tied to it.
    for option, month in series.filter(future__in=listed).values_list("pk", "future"):
        if owners.get(option) != owners.get(month):
            owners.pop(month, None)
    for pk, firm in owners.items():
        series.filter(pk=pk).update(owner=firm)


class Migration(migrations.Migration):
    dependencies = [
        ("own_market", "0002_adoption"),
        ("positions", "0003_fractions_and_unused_rows"),
        ("products", "0004_owner"),
        ("rulebooks", "0001_initial"),
    ]

    operations = [migrations.RunPython(make_own, migrations.RunPython.noop)]
