"""Downloading daily rates from a Valet server."""

from datetime import date
from http.client import HTTPException
from urllib.request import Request, urlopen

from rates.sources import valet
from rates.sources.files import LARGEST_FILE
from rates.sources.prices import PriceFile
from tabular.problems import BadFile
from tabular.wording import Message

TIMEOUT = 30


def download(address: str, since: date) -> PriceFile:
    """Download closes from a Valet server. Raises `BadFile` with the cause, whatever went wrong."""
    if not address.startswith(("https://", "http://")):
        raise BadFile.because(Message("The address of the Valet server must start with https://."))
    url = f"{address.rstrip('/')}/observations/group/FX_RATES_DAILY/json?start_date={since}"
    try:
        with urlopen(Request(url, headers={"User-Agent": "Margin Desk"}), timeout=TIMEOUT) as response:
            content = response.read(LARGEST_FILE)
    except (OSError, HTTPException, ValueError) as error:
        raise BadFile.because(
            Message("The server gave no answer that can be used: {reason}.", reason=str(error))
        ) from error
    return valet.read_json(content, None)
