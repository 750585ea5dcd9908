from django.urls import path

from margin.limits.holders import joint_views, views

urlpatterns = [
    path("holder-groups/", views.GroupList.as_view(), name="groups"),
    path("holder-groups/new/", views.GroupFormPage.as_view(), name="new-group"),
    path("holder-groups/suggestions/", views.SuggestionsPage.as_view(), name="suggestions"),
    path("holder-groups/<int:pk>/", views.GroupPage.as_view(), name="group"),
    path("holder-groups/<int:pk>/edit/", views.GroupFormPage.as_view(), name="edit-group"),
    path("holder-groups/<int:pk>/members/new/", views.NewMemberPage.as_view(), name="new-member"),
    path("holder-groups/members/<int:pk>/", views.MemberPage.as_view(), name="member"),
    path("joint-accounts/", joint_views.JointHolderList.as_view(), name="joint-holders"),
    path("joint-accounts/new/", joint_views.NewJointHolderPage.as_view(), name="new-joint-holder"),
    path("joint-accounts/<int:pk>/", joint_views.JointHolderPage.as_view(), name="joint-holder"),
]
