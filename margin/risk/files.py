"""Keeping a clearing house's risk file, and reading back what an account needs of it."""

import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from margin.risk.models import RiskFile, RiskFilePart
from margin.rules.account import Account
from margin.rules.scan.files import contents
from margin.rules.scan.files.matching import FileArrays, product_key
from margin.rules.scan.files.reading import read_stream
from margin.rules.scan.files.storage import file_from_json, file_to_json
from rates.products.models import ClearingHouse, Product
from tabular.problems import BadFile
from tabular.web import formats

_TYPES: dict[str, str] = {
    Product.Kind.FUTURE: contents.FUTURES,
    Product.Kind.FUTURE_OPTION: contents.OPTIONS_ON_FUTURES,
    Product.Kind.OPTION: contents.OPTIONS_ON_PHYSICALS,
}


def keep_file(file: "File[Any]", user: User, day: date | None = None) -> RiskFile:
    """Store a file for the day that it states, in place of any other. `day`, if given, must be that day."""
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    try:
        read = read_stream(file.file)  # type: ignore[arg-type]
    except BadFile as error:
        raise ValidationError({"file": formats.worded(error.problems[0].message)}) from error
    if day and day != read.day:
        raise ValidationError({"date": _("The file is of %(date)s.") % {"date": formats.day(read.day)}})
    parts = list(_parts(read))
    facts = {
        "house": read.house[:80],
        "file_name": (file.name or "")[:255],
        "sha256": digest.hexdigest(),
        "contract_count": read.contract_count,
        "sent_by": user,
    }
    with transaction.atomic():
        kept, _created = RiskFile.objects.update_or_create(date=read.day, defaults=facts)
        kept.parts.all().delete()
        rows = (RiskFilePart(file=kept, product=product, packed=packed) for product, packed in parts)
        RiskFilePart.objects.bulk_create(rows, batch_size=200)
    return kept


def file_on(day: date, participant_id: int) -> dict[str, Any] | None:
    """Return what names the day's file, with the product codes that stand for the desk's underlyings."""
    if not (digest := RiskFile.objects.filter(date=day).values_list("sha256", flat=True).first()):
        return None
    products = Product.known_to(participant_id).filter(clearing_house=ClearingHouse.CDCC, kind__in=_TYPES)
    codes = defaultdict(set)
    for code, symbol, kind, unit in products.values_list("symbol", "underlying__symbol", "kind", "unit"):
        codes[product_key(symbol, _TYPES[kind], unit)].add(code)
    return {"sha256": digest, "codes": {key: sorted(found) for key, found in codes.items()}}


def arrays_for(account: Account, named: dict[str, Any]) -> dict[str, Any]:
    """Return all that an account takes from the file that `file_on` named. It is stored with the result."""
    held = [position.instrument for position in account.positions]
    wanted = {"", *FileArrays.codes_for(held, named["codes"])}
    rows = RiskFilePart.objects.filter(file__sha256=named["sha256"], product__in=wanted).order_by("product")
    shared, *products = (_unpacked(bytes(packed)) for packed in rows.values_list("packed", flat=True))
    file = replace(
        shared,
        series=tuple(series for part in products for series in part.series),
        commodities={code: each for part in products for code, each in part.commodities.items()},
    )
    part = FileArrays(file, named["codes"]).part_for(held)
    return {"file": file_to_json(part.file), "codes": part.codes}


def _parts(file: contents.RiskFile) -> Iterator[tuple[str, bytes]]:
    products = defaultdict(list)
    for series in file.series:
        if series.product:
            products[series.product.upper()].append(series)
    yield "", _packed(replace(file, series=(), commodities={}))
    for product, listed in products.items():
        used = {
            each.commodity: file.commodities[each.commodity] for each in listed if each.commodity in file.commodities
        }
        yield (
            product,
            _packed(contents.RiskFile(house=file.house, day=file.day, series=tuple(listed), commodities=used)),
        )


def _packed(part: contents.RiskFile) -> bytes:
    return zlib.compress(json.dumps(file_to_json(part)).encode(), 1)


@lru_cache(maxsize=64)
def _unpacked(packed: bytes) -> contents.RiskFile:
    return file_from_json(json.loads(zlib.decompress(packed)))
