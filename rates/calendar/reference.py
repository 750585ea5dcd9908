"""The shipped holidays, copied into the table so that a clerk can see and correct them."""

from django.utils import timezone

from rates.calendar.days import bank_holidays, exchange_holidays
from rates.calendar.models import Holiday

YEARS_AHEAD = 5
FRENCH_NAMES = {
    "New Year's Day": "Jour de l’An",
    "Family Day": "Jour de la Famille",
    "Good Friday": "Vendredi saint",
    "Victoria Day": "Journée nationale des patriotes (fête de la Reine)",
    "Canada Day": "Fête du Canada",
    "Civic Holiday": "Congé civique",
    "Labour Day": "Fête du Travail",
    "National Day for Truth and Reconciliation": "Journée nationale de la vérité et de la réconciliation",
    "Thanksgiving Day": "Action de grâce",
    "Remembrance Day": "Jour du Souvenir",
    "Christmas Day": "Noël",
    "Boxing Day": "Lendemain de Noël",
}


def load() -> None:
    exchange, bank = exchange_holidays(), bank_holidays()
    last_year = timezone.localdate().year + YEARS_AHEAD
    known = set(Holiday.objects.values_list("date", flat=True))
    Holiday.objects.bulk_create(
        Holiday(
            date=day,
            name_en=name,
            name_fr=FRENCH_NAMES.get(name, ""),
            exchange_closed=day in exchange,
            bank_closed=day in bank,
        )
        for day, name in sorted((bank | exchange).items())
        if day.year <= last_year and day not in known
    )
