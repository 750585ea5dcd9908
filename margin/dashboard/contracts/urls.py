from django.urls import path

from margin.dashboard.contracts.views.products import ProductList, ProductPage
from margin.dashboard.contracts.views.settlement import SettlementPage

urlpatterns = [
    path("contracts/", ProductList.as_view(), name="products"),
    path("contracts/<int:pk>/", ProductPage.as_view(), name="product"),
    path("settlement/", SettlementPage.as_view(), name="settlement"),
]
