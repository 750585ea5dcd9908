from django.urls import path

from margin.cases import history, views
from margin.cases.calls import views as calls

urlpatterns = [
    path("cases/", views.Cases.as_view(), name="list"),
    path("cases/attachments/<int:pk>/", views.Download.as_view(), name="attachment"),
    path("findings/<int:pk>/assign/", views.Assign.as_view(), name="assign"),
    path("findings/<int:pk>/write/", views.Write.as_view(), name="write"),
    path("findings/<int:pk>/private-note/", views.NotePrivately.as_view(), name="private-note"),
    path("findings/<int:pk>/close/", views.Close.as_view(), name="close"),
    path("margin-calls/issue/", calls.IssueCalls.as_view(), name="issue-calls"),
    path("margin-calls/<int:pk>/issue/", calls.IssueCall.as_view(), name="issue"),
    path("margin-calls/<int:pk>/extend/", calls.ExtendCall.as_view(), name="extend"),
    path("margin-calls/<int:pk>/note/", calls.NoteOnCall.as_view(), name="call-note"),
    path("margin-calls/terms/<int:pk>/", calls.EditTerms.as_view(), name="terms"),
    path("participants/<int:pk>/history/", history.FirmHistory.as_view(), name="history"),
]
