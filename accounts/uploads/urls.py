from django.urls import path

from accounts.uploads import views

urlpatterns = [
    path("uploads/", views.UploadList.as_view(), name="list"),
    path("uploads/tables/", views.Tables.as_view(), name="tables"),
    path("uploads/tables/<slug:kind>/", views.NewUpload.as_view(), name="new"),
    path("uploads/tables/<slug:kind>/template/", views.Template.as_view(), name="template"),
    path("uploads/tables/<slug:kind>/export/", views.Export.as_view(), name="export"),
    path("uploads/<int:pk>/", views.UploadDetail.as_view(), name="detail"),
    path("uploads/<int:pk>/restate/", views.Restate.as_view(), name="restate"),
    path("uploads/<int:pk>/confirm/", views.Decide.as_view(), {"confirm": True}, name="confirm"),
    path("uploads/<int:pk>/discard/", views.Decide.as_view(), {"confirm": False}, name="discard"),
    path("uploads/<int:pk>/original/", views.Original.as_view(), name="original"),
    path("uploads/<int:pk>/errors/", views.Problems.as_view(), name="errors"),
]
