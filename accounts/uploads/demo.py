"""Two files from an officer: one that was refused, and one that awaits confirmation."""

from typing import Any

from django.core.files.base import ContentFile

from accounts.models import Account
from accounts.uploads import processing, service
from accounts.uploads.catalogue import kinds


def after_runs(demo: Any) -> None:
    officer = demo.users["officer"]
    account = Account.unscoped.filter(participant=officer.participant).earliest("number").number
    expiry = demo.options.expiries[1]

    def send(kind: str, name: str, lines: list[str], statement: service.Statement) -> None:
        file = ContentFile("\r\n".join(lines).encode("windows-1252"), name=name)
        processing.process(service.keep(kinds()[kind], file, statement, officer, apply=False).pk)

    positions = [
        "Compte;Genre;Produit;Échéance;Prix de levée;Quantité",
        f"{account};achat;USX;{expiry};1,3800;-10",
        f"{account};vente;USX;{expiry};138,00;2,5",
        f"{account};vente;USX;03/04/{expiry.year + 1};138,00;5",
    ]
    send("positions", "positions-à-corriger.csv", positions, service.Statement(date=demo.today))
    clients = [
        "Nouveaux clients",
        "No de client;Nom;Adresse",
        "00871;Exportations Fictives ltée;1, rue Imaginaire, Montréal",
    ]
    send("clients", "nouveaux-clients.csv", clients, service.Statement())
