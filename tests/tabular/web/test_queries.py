import pytest

from accounts.models import Client
from tabular.web.queries import search

NAMES = ["Hélène Côté", "HELENE COTE", "Émile L’Écuyer", "Sœurs de Noël", "A+B (100%)"]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("helene", NAMES[:2]),
        ("CÔTÉ hélène", NAMES[:2]),
        ("he\u0301le\u0300ne", NAMES[:2]),
        ("l'ecuyer emile", NAMES[2:3]),
        ("soeurs noel", NAMES[3:4]),
        ("SŒURS", NAMES[3:4]),
        ("+b (100%", NAMES[4:]),
        (".*", []),
        ("[\\", []),
        ("cote noel", []),
        (" \0", NAMES),
    ],
)
def test_search_ignores_case_accents_and_word_order_and_has_no_wildcards(desk, text, found):
    for index, name in enumerate(NAMES):
        Client.unscoped.create(participant=desk.alpha, reference=index, name=name)
    assert [client.name for client in search(Client.unscoped.all(), ["name"], text)] == found
