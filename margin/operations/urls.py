from django.urls import path

from margin.operations.views import OperationsPage

urlpatterns = [path("operations/", OperationsPage.as_view(), name="status")]
