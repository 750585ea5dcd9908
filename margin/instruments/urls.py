from django.urls import path

from margin.instruments.views import securities, tables

urlpatterns = [
    path("securities/", securities.Securities.as_view(), name="securities"),
    path("securities/indices/<int:pk>/", securities.IndexPage.as_view(), name="index"),
    path("securities/reduced-margins/", tables.ReducedMargins.as_view(), name="reduced-margins"),
    path("securities/share-terms/", tables.TermsOfShares.as_view(), name="share-terms"),
    path("securities/take-over-bids/", tables.Bids.as_view(), name="take-over-bids"),
    path("securities/splits/", tables.Splits.as_view(), name="splits"),
    path("securities/bonds/", tables.Bonds.as_view(), name="bonds"),
    path("securities/index-units/", tables.Units.as_view(), name="index-units"),
    path("securities/index-members/", tables.Members.as_view(), name="index-members"),
    path("securities/foreign-indices/", tables.ForeignIndices.as_view(), name="foreign-indices"),
    path("securities/futures-margins/", tables.FuturesMargins.as_view(), name="futures-margins"),
]
