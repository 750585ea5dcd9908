"""Asks, with a firm's first book, for the capital figures without which its capital cannot be computed."""

import datetime

from accounts.models import CapitalFigure, Participant
from accounts.scoping import scope
from tabular.kinds.fields import field_column
from tabular.kinds.load import Load
from tabular.kinds.questions import Question
from tabular.kinds.storing import signed
from tabular.wording import Message

_FIGURES = ("net_allowable_assets", "minimum_capital", "other_margin")


def has_capital(participant: Participant, day: datetime.date) -> bool:
    with scope(participant.pk):
        return CapitalFigure.scoped.filter(date__lte=day).exists()


def take_capital(load: Load, participant: Participant, day: datetime.date) -> None:
    if has_capital(participant, day) or (load.user and not load.user.has_perm("accounts.add_capitalfigure")):
        return
    answers = {}
    for name in _FIGURES:
        column = field_column(next(field for field in CapitalFigure._meta.fields if field.name == name), ())
        label, group = Message("{text}", text=participant.code), Message("Capital figures")
        load.ask(Question(participant.code, column, label, group))
        if (answer := load.answer(participant.code, column)) is not None:
            answers[name] = answer
    if len(answers) < len(_FIGURES):
        if answers:
            load.refuse(None, None, Message("Give all three capital figures, or none. Enter 0 for no other margin."))
        return
    load.count(CapitalFigure, "added")
    if not load.preview and not load.problems:
        signed(CapitalFigure(participant=participant, date=day, **answers), load).save()
