"""The preview's one form: all that is still needed, and what has been answered."""

from dataclasses import dataclass, field, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.uploads import questions
from accounts.uploads.forms.boxes import answer_field
from accounts.uploads.forms.statements import StatementForm
from accounts.uploads.models import Upload
from accounts.uploads.service import Statement, over

# With the open questions, they must fit in the thousand fields that a request may have.
_MOST_ANSWERS_SHOWN = 450


@dataclass
class Section:
    """The questions under one heading."""

    title: str
    boxes: list[forms.BoundField] = field(default_factory=list)
    ticks: list[forms.BoundField] = field(default_factory=list)
    helps: dict[str, str] = field(default_factory=dict)
    is_optional: bool = True


class AnswerForm(StatementForm):
    check = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *, upload: Upload, user: User, **options: Any) -> None:
        super().__init__(kind=upload.table_kind, user=user, upload=upload, **options)
        self.upload, report = upload, upload.report
        self.initial = {**self.initial, "check": upload.finished_at and upload.finished_at.isoformat()}
        needs = report.get("needs", [])
        self.keep_if("participant" in needs, "participant", "new_code", "new_name")
        self.keep_if("date" in needs, "date")
        self.keep_if(False, "nil")
        self.keep_if(report.get("can_skip") or upload.skip_unusable, "skip_unusable")
        if "date" in self.fields:
            self.fields["date"].help_text = ""
        self._questions, answered = {}, 0
        for index, question in enumerate(report.get("questions", [])):
            answer = questions.answer_to(question, upload.answers)
            answered += answer is not None
            if answer is None or answered <= _MOST_ANSWERS_SHOWN:
                self._questions[f"answer_{index}"] = question
                self.fields[f"answer_{index}"] = answer_field(question, answer)

    @property
    def is_stale(self) -> bool:
        """Tell whether the form was drawn for an earlier check of the file, whose questions may be in other places."""
        return bool(self.data.get("check") != self.initial["check"])

    @property
    def is_needed(self) -> bool:
        """Tell whether to show the form. A sound file with no question needs none, though it could take prices."""
        offered = self.fields.keys() - {"check"}
        return bool(offered - {"market"} or (offered and self.upload.problem_count))

    @property
    def can_apply(self) -> bool:
        """Tell whether to offer applying the file: it is ready, or something on this form could mend it."""
        mends = self._questions or self.present("participant", "new_code", "date")
        return self.upload.state == Upload.State.READY or bool(mends)

    def sections(self) -> list[Section]:
        sections: dict[str, Section] = {}
        told = {name: questions.described(each, {}) for name, each in self._questions.items()}
        headings: dict[str, set[str]] = {}
        for each in told.values():
            headings.setdefault(each["group"], set()).add(each["heading"])
        for name, each in told.items():
            section, box = sections.setdefault(each["group"], Section(each["group"])), self[name]
            is_tick = isinstance(box.field, forms.BooleanField)
            is_plain = is_tick and len(headings[each["group"]]) == 1
            box.label = (
                each["label"] if is_plain else _("{label}: {value}").format(label=each["label"], value=each["heading"])
            )
            (section.ticks if is_tick else section.boxes).append(box)
            section.is_optional &= not each["required"]
            if each["help"]:
                section.helps[each["heading"]] = each["help"]
        return list(sections.values())

    def skip_fields(self) -> list[forms.BoundField]:
        return self.present("skip_unusable")

    def statement(self) -> Statement:
        given: dict[str, dict[str, str]] = {}
        for name, question in self._questions.items():
            given.setdefault(question["subject"], {})[question["column"]] = self.cleaned_data[name]
        return replace(super().statement(), answers=over(self.earlier.answers, given))
