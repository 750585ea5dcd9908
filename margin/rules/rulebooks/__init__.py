"""The five rulebooks. The circulars leave their effective dates blank, so the desk's administrator dates them."""

from margin.rules.rulebooks.ciro import CIRO
from margin.rules.rulebooks.rule_eleven import BOURSE_2004
from margin.rules.rulebooks.rule_nine import BOURSE_2005, BOURSE_2006
from margin.rules.rulebooks.united_states import US

RULEBOOKS = {rulebook.name: rulebook for rulebook in (BOURSE_2004, BOURSE_2005, BOURSE_2006, CIRO, US)}
DEFAULT_RULEBOOK = BOURSE_2006.name
