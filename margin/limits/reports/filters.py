"""The filters that the pages and the API share."""

import django_filters
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from margin.limits import clock
from margin.limits.reports.models import ImmediateReport, WeeklyReport
from margin.rules.limits.schedule import DAILY_DEADLINE
from tabular.web.filters import FilterSet, SearchFilter


class WeeklyFilters(FilterSet):
    is_late = django_filters.BooleanFilter(label=_("Late"), method="late")

    class Meta:
        model = WeeklyReport
        fields = ["participant", "date", "status"]

    def late(self, reports: QuerySet[WeeklyReport], name: str, wanted: bool) -> QuerySet[WeeklyReport]:
        late = Q(filed_on__gt=F("due_on")) | Q(filed_on=None, due_on__lt=clock.today())
        late |= Q(is_daily=True, filed_on=F("due_on"), filed_time__gt=DAILY_DEADLINE)
        if timezone.localtime().time() > DAILY_DEADLINE:
            late |= Q(is_daily=True, filed_on=None, due_on=clock.today())
        return reports.filter(late) if wanted else reports.exclude(late)


class ImmediateFilters(FilterSet):
    q = SearchFilter("holder_name")

    class Meta:
        model = ImmediateReport
        fields = ["q", "participant", "underlying"]
