"""Headers that a participant has explained once."""

from collections.abc import Mapping

from django.db.models import QuerySet

from accounts.scoping import scope
from accounts.uploads.models import HeaderMapping, Upload
from tabular.headers import LONGEST_HEADER, Vocabulary, header_name


def _known(upload: Upload) -> QuerySet[HeaderMapping]:
    with scope(upload.participant_id):
        return HeaderMapping.scoped.filter(kind=upload.kind)


def mapping_for(upload: Upload) -> Mapping[str, str]:
    """Return an upload's header mapping: the remembered one, overridden by what the sender says now."""
    keys = {"", *(column.key for column in upload.table_kind.columns)}
    remembered = {row.header: row.column for row in _known(upload) if row.column in keys}
    return remembered | {header_name(header): key for header, key in upload.conventions.get("mapping", {}).items()}


def remember(upload: Upload) -> None:
    stated = upload.conventions.get("mapping", {})
    vocabulary = Vocabulary(upload.table_kind.columns, stated)
    for header in stated:
        if len(name := header_name(header)) <= LONGEST_HEADER:
            _known(upload).filter(header=name).delete()
            _known(upload).create(
                participant=upload.participant, kind=upload.kind, header=name, column=vocabulary.key(header) or ""
            )
