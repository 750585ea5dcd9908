"""Released names that the desk no longer uses. They are reached through `tabular.moves`."""

from margin.portfolio.columns import COLUMNS
from tabular.columns import Column


def opening_columns() -> tuple[Column, Column]:
    by_key = {column.key: column for column in COLUMNS}
    return by_key["account_type"], by_key["holder"]
