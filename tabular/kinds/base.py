"""What a kind of table declares."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from django.db.models import Model
from django.utils.text import capfirst

from tabular.columns import Column
from tabular.kinds.load import Load

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Kind(ABC):
    """A kind of table that can be uploaded. For rows that each add or correct a row of a model, see `ModelKind`."""

    name: ClassVar[str]
    """In addresses, the API and the command."""
    model: ClassVar[type[Model]]
    description: "StrOrPromise" = ""
    per_participant: ClassVar[bool] = False
    dated: ClassVar[bool] = False
    """The sender may give one date for the whole file."""
    takes_nil: ClassVar[bool] = False
    """A file with no rows may be sent to say that nothing is held."""
    daily: ClassVar[bool] = False
    """Listed among the tables of each business day, as is any that takes a nil return."""
    leads: ClassVar[bool] = False
    """The usual way in, which is shown first."""
    takes_defaults: ClassVar[bool] = False
    """The sender may give a column's value for every row that has none."""
    takes_market: ClassVar[bool] = False
    """The sender may add files of prices, which come in `Load.market_files`."""
    sets_rows_aside: ClassVar[bool] = False
    """The sender may have the file applied without the rows that cannot be used."""
    honours_preview: ClassVar[bool] = False
    """`load` writes nothing in a preview, so it need not hold a transaction. Otherwise a preview is rolled back."""

    @property
    def title(self) -> str:
        return capfirst(str(self.model._meta.verbose_name_plural))

    @property
    def permissions(self) -> Sequence[str]:
        """Return the permissions that a sender must hold."""
        return [self._permission("add"), self._permission("change")]

    @property
    def view_permission(self) -> str:
        return self._permission("view")

    def field(self, name: str) -> Any:
        return self.model._meta.get_field(name)

    def _permission(self, action: str) -> str:
        return f"{self.model._meta.app_label}.{action}_{self.model._meta.model_name}"

    @property
    @abstractmethod
    def columns(self) -> Sequence[Column]:
        """Every column that is understood."""

    @property
    def written_columns(self) -> Sequence[Column]:
        """Return the columns of the template and of an export."""
        return self.columns

    @abstractmethod
    def load(self, load: Load) -> None:
        """Read the file and write its rows, telling `load` of each problem and change. May raise `BadFile`."""

    @abstractmethod
    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        """The rows that this user may see, under `written_columns`, narrowed to a participant and a day if given."""
