"""Records whose facts change over time. The record has today's facts, and each earlier set is a row beside it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from accounts import timeline
from accounts.scoping import Scoped
from accounts.timeline import Facts, Timeline

# The two ways to date an edit. Neither is stored; forms, the API and uploads take their labels from here.
EFFECTIVE_FROM: "models.DateField[Any, Any]" = models.DateField(
    _("change applies from"),
    name="effective_from",
    blank=True,
    help_text=_("Earlier days keep their figures and reports. Leave it empty for today."),
)
IS_CORRECTION: "models.BooleanField[Any, Any]" = models.BooleanField(
    _("this is a correction"),
    name="is_correction",
    default=False,
    help_text=_("The old value was never right. Past days are computed again with the new one."),
)


def check_dating(effective_from: date | None, is_correction: bool) -> None:
    if effective_from and is_correction:
        raise ValidationError({"effective_from": _("Give a date or ask for a correction, not both.")})
    if effective_from and effective_from > timezone.localdate():
        raise ValidationError({"effective_from": _("Record a change on its day or later, not ahead of it.")})


class Former(Scoped):
    """The facts that a record had before a change. A subclass has them as fields, and names the record in `record`."""

    participant_path = "record__participant"

    record: Any
    record_id: int
    until = models.DateField(_("replaced on"), help_text=_("The first day on which these no longer hold."))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.record} < {self.until}"

    def clean(self) -> None:
        if self.until and self.until > timezone.localdate():
            raise ValidationError({"until": _("Record a change on its day or later, not ahead of it.")})

    @classmethod
    def on(cls, day: date) -> models.QuerySet[Self]:
        """Return the rows that hold on a day: one for each record that has changed since."""
        since = cls.unscoped.filter(until__gt=day).order_by()
        return since.exclude(Exists(since.filter(record=OuterRef("record"), until__lt=OuterRef("until"))))


class DatedRecord(Scoped):
    """A record whose `dated_facts` bear on figures or reports, so that an edit must not reach past days by itself.

    An edit applies from today. Before saving, set `effective_from` for another day or `is_correction` for all days.
    """

    dated_facts: ClassVar[Sequence[tuple[str, ...]]]  # columns, grouped where one makes no sense without the other
    former: Any

    effective_from: date | None = None
    is_correction = False
    changed_from: date | None = None  # after a save: the first day whose facts it changed
    _stated: Facts | None = None
    _is_past = False

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._is_past:
            raise ValueError("This is the record as it was on a past day. Edit the current one.")
        with transaction.atomic():
            if self.pk and (stored := type(self).unscoped.select_for_update(no_key=True).filter(pk=self.pk).first()):
                self.keep_former([(stored, self)], kwargs.get("update_fields"))
            super().save(*args, **kwargs)
        self.effective_from, self.is_correction, self._stated = None, False, None

    def clean(self) -> None:
        check_dating(self.effective_from, self.is_correction)

    def state_on(self, day: date, facts: Mapping[str, Any]) -> None:
        """Have the next save record that these facts held from a day until their next recorded change."""
        self.effective_from, self._stated = day, {**(self._stated or {}), **facts}

    def on(self, day: date) -> Self:
        """Return the record with the facts that it had on a day."""
        return self._as(self.former.filter(until__gt=day).order_by("until").first())

    @classmethod
    def each_on(cls, day: date, records: Iterable[Self]) -> list[Self]:
        records = list(records)
        rows = cls._former_model().on(day).filter(record__among=[record.pk for record in records])
        then = {row.record_id: row for row in rows}
        return [record._as(then.get(record.pk)) for record in records]

    @classmethod
    def that_were(cls, day: date, **facts: Any) -> models.QuerySet[Self]:
        """Return the records in scope whose facts on a day passed this filter."""
        then = cls._former_model().on(day)
        unchanged = Q(**facts) & ~Q(pk__in=then.values("record"))
        return cls.scoped.filter(unchanged | Q(pk__in=then.filter(**facts).values("record")))

    @classmethod
    def keep_former(
        cls, edits: Sequence[tuple[Self, Self]], saved_fields: Iterable[str] | None = None, **history: Any
    ) -> None:
        """Store the former facts of records that are about to be saved. Each edit is the stored record and the new."""
        model, rows = cls._former_model(), defaultdict[int, dict[date, Any]](dict)
        for row in model.unscoped.filter(record__among=[edit[0].pk for edit in edits]).order_by("until"):
            rows[row.record_id][row.until] = row
        added, changed = [], []
        for stored, record in edits:
            own = rows[stored.pk]
            before = {until: cls._facts(row) for until, row in own.items()} | {date.max: cls._facts(stored)}
            after = record._rewrite(before, saved_fields)
            record.changed_from = timeline.first_difference(before, after)
            if record._stated:
                record._take(after[date.max])
            for until, facts in list(after.items())[:-1]:
                if until not in own:
                    added.append(model(record=record, until=until, **facts))
                elif facts != before[until]:
                    changed.append(model(pk=own[until].pk, record=record, until=until, **facts))
            for until in own.keys() - after.keys():
                own[until].delete()
        if added:
            bulk_create_with_history(added, model, **history)
        if changed:
            bulk_update_with_history(changed, model, [name for group in cls.dated_facts for name in group], **history)

    def _rewrite(self, before: Timeline, saved_fields: Iterable[str] | None) -> Timeline:
        today, stored, facts = timezone.localdate(), before[date.max], self._facts(self)
        if self._stated:
            after = timeline.stated(before, self._stated, self.effective_from or today)
            return timeline.tidied({until: self._consistent(each) for until, each in after.items()})
        if saved_fields is not None:
            saved = {getattr(self._meta.get_field(name), "attname", name) for name in saved_fields}
            facts = {name: value if name in saved else stored[name] for name, value in facts.items()}
        if facts == stored and self.is_correction and today in before:
            # Today's change is sent again as a correction.
            stored = before[today]
            before = {until: each for until, each in before.items() if until < today} | {date.max: stored}
        groups = [{name: facts[name] for name in group} for group in self.dated_facts]
        # A date given with no change says that all the facts have held since then.
        changes = [
            each for each in groups if not each.items() <= stored.items() or (self.effective_from and facts == stored)
        ]
        after = before
        for change in changes:
            since = timeline.held_since(before, change) if self.is_correction else self.effective_from or today
            after = timeline.changed(after, change, since)
        return timeline.tidied({until: self._consistent(each) for until, each in after.items()})

    def _consistent(self, facts: Facts) -> Facts:
        """Return the facts without any that the others rule out. A backdated change can bring such facts together."""
        return facts

    def _as(self, former: Former | None) -> Self:
        if former is None:
            return self
        then = copy(self)
        then._is_past = True
        then._take(self._facts(former))
        return then

    def _take(self, facts: Facts) -> None:
        for name, value in facts.items():
            setattr(self, name, value)

    @classmethod
    def _facts(cls, row: models.Model) -> Facts:
        return {name: getattr(row, name) for group in cls.dated_facts for name in group}

    @classmethod
    def _former_model(cls) -> Any:
        return cls._meta.get_field("former").related_model
