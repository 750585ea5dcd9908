from django.urls import path

from margin.whatif.views import CalculatorPage

urlpatterns = [path("what-if/", CalculatorPage.as_view(), name="calculator")]
