from django.urls import path

from accounts.uploads import service, views

urlpatterns = [
    path("uploads/", views.UploadList.as_view(), name="list"),
    path("uploads/tables/", views.Tables.as_view(), name="tables"),
    path("uploads/tables/<slug:kind>/", views.NewUpload.as_view(), name="new"),
    path("uploads/tables/<slug:kind>/template/", views.Template.as_view(), name="template"),
    path("uploads/tables/<slug:kind>/export/", views.Export.as_view(), name="export"),
    path("uploads/<int:pk>/", views.UploadDetail.as_view(), name="detail"),
    path("uploads/<int:pk>/restate/", views.Restate.as_view(), name="restate"),
    path("uploads/<int:pk>/answer/", views.Answer.as_view(), name="answer"),
    path("uploads/<int:pk>/confirm/", views.Step.as_view(), {"step": service.confirm}, name="confirm"),
    path("uploads/<int:pk>/discard/", views.Step.as_view(), {"step": service.discard}, name="discard"),
    path("uploads/<int:pk>/resend/", views.Step.as_view(), {"step": service.resend}, name="resend"),
    path("uploads/<int:pk>/original/", views.Original.as_view(), name="original"),
    path("uploads/<int:pk>/errors/", views.Problems.as_view(), name="errors"),
]
