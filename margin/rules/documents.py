"""The documents behind the rulebooks: where each rule is found, and when each rulebook was the law."""

from datetime import date

from margin.rules.parameters import SOURCE_LABELS, Source
from margin.rules.rulebook import Rulebook
from tabular.wording import Message

CIRO_TEXT_DAY = date(2026, 1, 8)
# The circular on currency options gives this day for Rule Nine's articles on SPAN and TIMS.
RULE_NINE_BEGAN = date(2005, 1, 1)
# Only the years of these two are at hand.
ARTICLE_7210_REPEALED, RULE_NINE_RETIRED = 2016, 2018

_RULE_NINE_CIRCULAR = Message("Circular 022-2004 of the Bourse, which proposes Rule Nine")
_LONG_OPTIONS_CIRCULAR = Message("The Bourse's circular of 2004 on long options")
_CURRENCY_OPTIONS_CIRCULAR = Message("The Bourse's circular of 2005 on margin for currency options")
_UNHEDGED_CURRENCY_CIRCULAR = Message("The Bourse's circular of 2006 on unhedged currency")
_AMENDED_FOR_LONG_OPTIONS = ("11202", "11205", "11227", "11228")

# The circular on currency options gives in full the articles from which it derives these.
_CURRENCY_TWINS = {
    article: twin
    for twin, articles in {
        "9602": "9102 9302",
        "9603": "9103 9303",
        "9604": "9104 9304",
        "9605": "9105 9305",
        "9606": "9106 9109 9306",
        "9652": "9202 9402",
        "9653": "9203 9403",
        "9654": "9204 9404",
        "9655": "9205 9405",
        "9656": "9206 9209 9406",
    }.items()
    for article in articles.split()
}
# Where the circulars only name an article, these sections of the successor text give its formula.
_SUCCESSORS = {
    article: sections
    for sections, articles in {
        "5210–5230": "7204",
        "5310–5360": "7202",
        "5551–5552": "9210",
        "5611–5631": "9323 9423",
        "5721": "9303 11203",
        "5730–5734": "9105 9108 9205 9208 11205 11228",
        "5750–5755": "9106 9109 9206 9209 9306 9406",
        "5760–5765": "9126 9226",
        "5770–5772": "9125 9225",
        "5780–5783": "9501",
        "5790": "9122 9222 9311 9312 9313 9322 9325 9411 9412 9413 9422 9425",
    }.items()
    for article in articles.split()
}


def citation(article: str, source: Source) -> Message:
    """Return the document that gives a rule, with the place in it."""
    number = article.split()[0]
    if source is Source.SUCCESSOR:
        is_ciros_own = len(number) == 4 and number[0] in "45"
        place = article if is_ciros_own else _SUCCESSORS.get(number, "5700–5790")
        return Message("CIRO's IDPC Rules of 8 January 2026, section {place}", place=place)
    if source is Source.AMERICAN:
        return Message("The American rules, given for comparison: {article}", article=article)
    if source is not Source.CIRCULAR:
        return Message(SOURCE_LABELS[source])
    if number.startswith("96"):
        return _text_of(_CURRENCY_OPTIONS_CIRCULAR, article)
    if number == "7210":
        return _text_of(_UNHEDGED_CURRENCY_CIRCULAR, article)
    if number in _AMENDED_FOR_LONG_OPTIONS:
        return _text_of(_LONG_OPTIONS_CIRCULAR, article)
    if number in _CURRENCY_TWINS:
        return Message(
            "{document}: article {article} in its list and its annex 3. The formula is written out for article "
            "{twin}, in the circular of 2005 on margin for currency options",
            document=_RULE_NINE_CIRCULAR,
            article=article,
            twin=_CURRENCY_TWINS[number],
        )
    return Message("{document}: article {article}, in its annexes", document=_RULE_NINE_CIRCULAR, article=article)


def _text_of(document: Message, article: str) -> Message:
    return Message("{document}: the text of article {article}", document=document, article=article)


def authority(rulebook: Rulebook) -> Message:
    """Return whose rules these are, to follow the words “required by”."""
    if rulebook.name == "ciro":
        return Message("the rules of the Canadian Investment Regulatory Organization (CIRO)")
    if rulebook.name == "us":
        return Message("the American rules")
    return Message("the rules of the Bourse de Montréal")


def in_words(rulebook: Rulebook) -> Message:
    return Message("Rules applied: {title} ({name}).", title=Message(rulebook.title), name=rulebook.name)


def warning(rulebook: Rulebook, day: date) -> Message | None:
    """Return why a rulebook was not the law on a day, or None if it was as far as the desk knows."""
    if rulebook.name == "us":
        return Message("These rules are for comparison. They have never been in force for a Canadian dealer.")
    if rulebook.name == "ciro":
        if day < CIRO_TEXT_DAY:
            return Message(
                "This text is of {dated}. It may not be what was in force on {day}.", dated=CIRO_TEXT_DAY, day=day
            )
        return None
    if rulebook.name == "bourse-2004":
        if day >= RULE_NINE_BEGAN:
            return Message("These rules were not in force on {day}: Rule Nine replaced them in 2005.", day=day)
        return None
    return _of_rule_nine(day)


def _of_rule_nine(day: date) -> Message | None:
    if day < RULE_NINE_BEGAN:
        return Message("These rules were not in force on {day}: Rule Nine began in 2005.", day=day)
    if day.year > RULE_NINE_RETIRED:
        return Message(
            "These rules were not in force on {day}: the Bourse retired Rule Nine in 2018. "
            "Today's rules are CIRO's, the rulebook ciro.",
            day=day,
        )
    if day.year >= ARTICLE_7210_REPEALED:
        return Message(
            "These rules may not all have been in force on {day}: "
            "the Bourse repealed article 7210 in 2016, and retired Rule Nine in 2018.",
            day=day,
        )
    return None


def described(rulebook: Rulebook, day: date) -> list[Message]:
    """Return the rules in words, then any warning."""
    return [in_words(rulebook), *filter(None, [warning(rulebook, day)])]


def rule_six_warning(day: date) -> Message | None:
    """Return a caution for a report on a day when the Bourse's texts of 2005 no longer stood."""
    if day.year < RULE_NINE_RETIRED:
        return None
    return Message("This follows Rule Six as it stood in 2005. The Bourse's requirements have changed since.")
