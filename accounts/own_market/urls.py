from django.urls import path

from accounts.own_market import views

urlpatterns = [
    path("own-records/", views.Underlyings.as_view(), name="underlyings"),
    path("own-records/products/", views.Products.as_view(), name="products"),
    path("own-records/series/", views.SeriesList.as_view(), name="series"),
    path("own-records/prices/", views.Prices.as_view(), name="prices"),
]
