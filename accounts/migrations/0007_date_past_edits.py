"""Dates the edits that are in the history of accounts and clients, so that past days keep their figures.

An edit used to reach the last day for which the firm had sent positions, and no earlier day. It applies from that day.
"""

from itertools import groupby, pairwise

from django.db import migrations

FACTS = {
    "Account": ["type", "client_id", "participant_has_interest", "is_hedger", "is_gross_margin_exempt", "base_currency_id"],
    "Client": ["counterparty_type", "is_insider"],
}


def date_past_edits(apps, schema_editor):
    snapshots = apps.get_model("positions", "Snapshot")._base_manager.filter(kind="positions")
    sent = {}
    for firm, at, day in snapshots.values_list("participant", "created_at", "date"):
        sent.setdefault(firm, []).append((at, day))
    for name, facts in FACTS.items():
        model, former = apps.get_model("accounts", name), apps.get_model("accounts", f"Former{name}")
        history = apps.get_model("accounts", f"Historical{name}")._base_manager
        edited = history.filter(id__in=history.filter(history_type="~").values("id"))
        versions = edited.filter(id__in=model._base_manager.values("pk")).order_by("id", "history_date", "history_id")
        for pk, own in groupby(versions.iterator(), lambda version: version.id):
            for until, values in _earlier_facts(own, facts, sent).items():
                row = former(record_id=pk, until=until, **values)
                if _names_only_rows_that_exist(row):
                    row.save()


def _earlier_facts(versions, facts, sent):
    earlier = {}
    for before, after in pairwise(versions):
        old, new = ({name: getattr(version, name) for name in facts} for version in (before, after))
        if old != new:
            days = {day for at, day in sent.get(after.participant_id, ()) if at <= after.history_date}
            if len(days) > 1:
                earlier.setdefault(max(days), old)
    return earlier


def _names_only_rows_that_exist(row):
    named = ((field.related_model, getattr(row, field.attname)) for field in row._meta.fields if field.is_relation)
    return all(pk is None or model._base_manager.filter(pk=pk).exists() for model, pk in named)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0006_dated_facts"), ("positions", "0001_initial")]

    operations = [migrations.RunPython(date_past_edits, migrations.RunPython.noop)]
