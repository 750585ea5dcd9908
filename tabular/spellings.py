"""The ways in which exchanges and brokers spell an option, each as a pattern over upper-case text."""

import re

_PARTS = {
    "ROOT": r"(?P<root>[A-Z][A-Z0-9./-]{0,11}?)",
    "YMD": r"(?P<year>[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
    "ISO": r"(?P<year>[0-9]{4})-(?P<month>[0-9]{2})-(?P<day>[0-9]{2})",
    "MDY": r"(?P<month>[0-9]{1,2})/(?P<day>[0-9]{1,2})/(?P<year>[0-9]{4}|[0-9]{2})",
    "DMONY": r"(?P<day>[0-9]{1,2})[ -]?(?P<month>[A-ZÉÛ]{3,9})\.?[ -]?(?P<year>20[0-9]{2}|[0-9]{2})",
    "MONDY": r"(?P<month>[A-Z]{3,9})\.? ?(?P<day>[0-9]{1,2})(?:,? '?|')(?P<year>20[0-9]{2}|[0-9]{2})",
    "RIGHT": r"(?P<kind>CALL|PUT|C|P|ACHAT|VENTE)",
    "STRIKE": r"\$?(?P<strike>[0-9]{1,3}(?:,[0-9]{3})+\.[0-9]+|[0-9]{1,8}(?:[.,][0-9]{1,6})?|\.[0-9]{1,6})",
    "FUTURE": r"(?P<future>[A-Z0-9]{1,3}[FGHJKMNQUVXZ][0-9])",
}
_ANY_DATE = ("DMONY", "MDY", "MONDY", "ISO")

_SPELLINGS = (
    # The Bourse, the OCC, Cboe, thinkorswim, Fidelity, Polygon and Futu. F is futures, and W a warrant.
    r"(?:O:|[-+.])?(?P<root>[A-Z]\S{0,23}?)\s*<YMD>\s*"
    r"(?:F|(?P<kind>[CPW])\s*(?:(?P<thousandths>[0-9]{8})|(?P<strike>[0-9]{1,8}(?:[.,][0-9]{1,6})?)))",
    # tastytrade's options on futures.
    r"\./<FUTURE> *(?P<root>[A-Z0-9]{1,4}?)[FGHJKMNQUVXZ][0-9] +<YMD><RIGHT><STRIKE>",
    # Interactive Brokers' statements, Schwab and E*TRADE.
    *(rf"<ROOT> <{day}> <STRIKE> ?<RIGHT>" for day in _ANY_DATE),
    # Questrade, and the same order with spaces.
    r"<ROOT>(?P<day>[0-9]{1,2})(?P<month>[A-Z]{3})(?P<year>[0-9]{2})<RIGHT><STRIKE>",
    *(rf"<ROOT> <{day}> <RIGHT> ?<STRIKE>" for day in _ANY_DATE),
    *(rf"<ROOT> <STRIKE> ?<RIGHT> <{day}>" for day in _ANY_DATE),
    # RBC's names.
    *(rf"<RIGHT> <ROOT> <{day}> <STRIKE>(?: .*)?" for day in _ANY_DATE),
    # Fidelity's statements.
    r"<RIGHT> \(<ROOT>\) (?:.* )?<MONDY> <STRIKE>(?: \((?P<unit>[0-9]+) SHS\))?",
)
# Its digits are in another order than the OCC's, so it is tried first.
_TD_AMERITRADE = r"<ROOT>_(?P<month>[0-9]{2})(?P<day>[0-9]{2})(?P<year>[0-9]{2})<RIGHT><STRIKE>"

PATTERNS = tuple(
    re.compile(re.sub(r"(?<!\?P)<([A-Z]+)>", lambda part: _PARTS[part[1]], spelling))
    for spelling in (_TD_AMERITRADE, *_SPELLINGS)
)
#: Trader Workstation ends with the OCC's symbol and the unit, in brackets.
BRACKETED = re.compile(r".*\[(?P<symbol>.+[0-9]{8}) (?P<unit>[0-9]+)\]")
