"""The filters that the pages and the API share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from accounts.uploads.catalogue import kind_choices
from accounts.uploads.models import Upload
from tabular.web.filters import FilterSet, SearchFilter


class UploadFilters(FilterSet):
    q = SearchFilter("file_name")
    kind = django_filters.ChoiceFilter(choices=kind_choices, label=_("Table"))

    class Meta:
        model = Upload
        fields = ["q", "kind", "participant", "date", "state"]
