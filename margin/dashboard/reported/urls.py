from django.urls import path

from margin.dashboard.reported.views import Comparison

urlpatterns = [path("firm-figures/", Comparison.as_view(), name="comparison")]
