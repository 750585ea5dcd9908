from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.access.views import second_factor, signing, tokens

urlpatterns = [
    path("sign-in/", signing.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", second_factor.EnterCode.as_view(), name="enter-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", signing.switch_language, name="language"),
    path("password-reset/", signing.AskForReset.as_view(), name="ask-for-reset"),
    path("password-reset/<uidb64>/<token>/", signing.Reset.as_view(), name="reset"),
    path("profile/", second_factor.Profile.as_view(), name="profile"),
    path("profile/password/", signing.ChangePassword.as_view(), name="change-password"),
    path("profile/second-factor/", second_factor.SetUp.as_view(), name="set-up-second-factor"),
    path("profile/second-factor/remove/", second_factor.Remove.as_view(), name="remove-second-factor"),
    path("tokens/", tokens.TokenList.as_view(), name="tokens"),
    path("tokens/new/", tokens.NewToken.as_view(), name="new-token"),
    path("tokens/<int:pk>/revoke/", tokens.RevokeToken.as_view(), name="revoke-token"),
]
