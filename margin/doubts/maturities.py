"""Bonds and forwards that are still held after their maturity."""

from datetime import date

from margin.doubts.doubt import Doubt
from margin.doubts.findings import MATURED
from tabular.wording import Message


def matured_bond(name: str, maturity: date) -> Doubt:
    return Doubt.of(MATURED, maturity, Message("{name} matured on {day}, and is still held.", name=name, day=maturity))


def matured_forward(currency: str, maturity: date) -> Doubt:
    message = Message("A forward on {name} matured on {day}, and is still held.", name=currency, day=maturity)
    return Doubt.of(MATURED, maturity, message)
