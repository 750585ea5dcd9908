from django.urls import reverse

from rates.models import TrackingPair, Underlying


def page_of(subject: Underlying | TrackingPair) -> str:
    return reverse("ratewatch:pair" if isinstance(subject, TrackingPair) else "ratewatch:series", args=[subject.pk])
