from django.urls import path

from margin.limits.holders.views import groups, joint

urlpatterns = [
    path("holder-groups/", groups.GroupList.as_view(), name="groups"),
    path("holder-groups/new/", groups.GroupFormPage.as_view(), name="new-group"),
    path("holder-groups/suggestions/", groups.SuggestionsPage.as_view(), name="suggestions"),
    path("holder-groups/<int:pk>/", groups.GroupPage.as_view(), name="group"),
    path("holder-groups/<int:pk>/edit/", groups.GroupFormPage.as_view(), name="edit-group"),
    path("holder-groups/<int:pk>/members/new/", groups.NewMemberPage.as_view(), name="new-member"),
    path("holder-groups/members/<int:pk>/", groups.MemberPage.as_view(), name="member"),
    path("joint-accounts/", joint.JointHolderList.as_view(), name="joint-holders"),
    path("joint-accounts/new/", joint.NewJointHolderPage.as_view(), name="new-joint-holder"),
    path("joint-accounts/<int:pk>/", joint.JointHolderPage.as_view(), name="joint-holder"),
]
