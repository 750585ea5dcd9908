from django.urls import path

from margin.operations.metrics import metrics
from margin.operations.views import OperationsPage

urlpatterns = [path("operations/", OperationsPage.as_view(), name="status"), path("metrics", metrics, name="metrics")]
