from django.urls import path

from margin.limits.pretrade.views import CheckPage

urlpatterns = [path("before-a-trade/", CheckPage.as_view(), name="check")]
