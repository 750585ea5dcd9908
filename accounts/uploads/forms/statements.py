"""What every form of an upload may ask: whose file it is, of which day, and with which prices."""

from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant, User
from accounts.uploads.models import Upload
from accounts.uploads.service import Statement, statement_of
from tabular.kinds.base import Kind

_NEW = {"code": "new_code", "name": "new_name"}


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [forms.FileField.clean(self, each) for each in data or () if each]


class StatementForm(forms.Form):
    """The base of an upload's forms. A field that the kind has no use for is left out, and keeps its value."""

    participant = forms.ModelChoiceField(
        Participant.unscoped.all(), required=False, label=_("Participant"), empty_label=_("Named on each row")
    )
    new_code = forms.CharField(
        required=False, label=_("New participant’s code"), help_text=_("A short code, used in files.")
    )
    new_name = forms.CharField(required=False, label=_("New participant’s name"))
    date = forms.DateField(required=False, label=_("Date"), help_text=_("Leave it empty if the file gives its date."))
    nil = forms.BooleanField(required=False, label=_("Nil return: nothing is held, and the file has only headers"))
    market = FilesField(
        required=False,
        allow_empty_file=True,
        label=_("Add files of prices"),
        help_text=_("Optional. Prices, closes or rates that the file lacks, such as the Bourse’s download."),
    )
    skip_unusable = forms.BooleanField(
        required=False,
        label=_("Leave out the rows that cannot be used"),
        help_text=_("The account of each such row is then incomplete, with the cause."),
    )

    def __init__(self, *, kind: Kind, user: User, upload: Upload | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.earlier = statement_of(upload) if upload else Statement()
        if upload:
            self.initial = {name: getattr(upload, name) for name in ("participant", "date", "nil", "skip_unusable")}
        chooses = kind.per_participant and not user.participant and not (upload and upload.sent_by_firm)
        adds = chooses and kind.leads and user.has_perm("accounts.add_participant")
        is_first = adds and not Participant.visible_to(user).exists()
        self.keep_if(chooses and not is_first, "participant")
        self.keep_if(adds, *_NEW.values())
        self.keep_if(kind.dated, "date")
        self.keep_if(kind.takes_nil, "nil")
        self.keep_if(kind.takes_market, "market")
        self.keep_if(kind.sets_rows_aside, "skip_unusable")
        for name in _NEW.values() if is_first else ():
            self.fields[name].required = True
        self._market = {f"remove_market_{each.pk}": each for each in upload.market_files.all()} if upload else {}
        for name, each in self._market.items():
            self.fields[name] = forms.BooleanField(required=False, label=gettext("Remove “%s”") % each.file_name)
        self._new: Participant | None = None

    def keep_if(self, is_wanted: object, *names: str) -> None:
        for name in () if is_wanted else names:
            self.fields.pop(name, None)

    def present(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def clean(self) -> None:
        named = {field: self.cleaned_data.get(name, "") for field, name in _NEW.items()}
        if not any(named.values()):
            return
        if self.cleaned_data.get("participant"):
            raise ValidationError(gettext("Choose a participant or name a new one, not both."))
        self._new = Participant(**named)
        try:
            self._new.full_clean()
        except ValidationError as error:
            for field, errors in error.error_dict.items():
                if _NEW.get(field) not in self.errors:
                    self.add_error(_NEW.get(field), ValidationError(errors))

    def statement(self) -> Statement:
        """Return what the sender says of the file.

        Call it in a transaction: it adds a new participant, if one was named.
        """
        said = self.cleaned_data
        stated = {
            name: said[name] for name in ("participant", "date", "nil", "skip_unusable", "market") if name in said
        }
        if self._new:
            self._new.save()
            stated["participant"] = self._new
        removed = [each.pk for name, each in self._market.items() if said[name]]
        return replace(self.earlier, **stated, remove_market=removed)

    def participant_fields(self) -> list[forms.BoundField]:
        return self.present("participant")

    def new_participant_fields(self) -> list[forms.BoundField]:
        return self.present(*_NEW.values())

    def day_fields(self) -> list[forms.BoundField]:
        return self.present("date", "nil")

    def market_fields(self) -> list[forms.BoundField]:
        return self.present("market", *self._market)
