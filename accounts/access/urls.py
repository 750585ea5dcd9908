from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.access.views import signing

urlpatterns = [
    path("sign-in/", signing.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", signing.switch_language, name="language"),
    path("password-reset/", signing.AskForReset.as_view(), name="ask-for-reset"),
    path("password-reset/<uidb64>/<token>/", signing.Reset.as_view(), name="reset"),
    path("profile/", signing.ChangePassword.as_view(), name="profile"),
]
