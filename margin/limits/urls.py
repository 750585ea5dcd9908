from django.urls import path

from margin.limits import views

_PARTY = "<int:participant>-<int:client>/"

urlpatterns = [
    path("limits/", views.TotalList.as_view(), name="totals"),
    path("limits/schedule/", views.SchedulePage.as_view(), name="schedule"),
    path(f"limits/holders/{_PARTY}", views.HolderPage.as_view(), name="holder"),
    path(f"limits/linked-holders/{_PARTY}", views.MarketHolderPage.as_view(), name="market-holder"),
]
