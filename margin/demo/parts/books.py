"""A broker's file from an officer, whose preview has questions. Every name in it is fictitious."""

from typing import Any

from django.core.files.base import ContentFile

from accounts.uploads import processing, service
from accounts.uploads.catalogue import kinds

_BOOK = """Account,Client name,Account type,Symbol,Security type,Quantity,Price,Currency,Market value
W-101,Fictive Holdings,Margin,ZNOR,Equity,400,21.50,CAD,8600.00
W-101,Fictive Holdings,Margin,ZNOR {expiry:%y%m%d}C24.00,Option,-4,,CAD,
W-101,Fictive Holdings,Margin,USD,Cash,1500,1,USD,1500.00
"""


def after_runs(demo: Any) -> None:
    file = ContentFile(_BOOK.format(expiry=demo.options.expiries[1]).encode(), name="holdings.csv")
    statement = service.Statement(date=demo.today)
    processing.process(service.keep(kinds()["book"], file, statement, demo.users["officer2"], apply=False).pk)
