"""Routes for signing in, accounts and tokens."""

from django.urls import path

from labunc.accounts import views

app_name = "accounts"
urlpatterns = [
    path("setup/<str:code>/", views.setup, name="setup"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", views.SignOut.as_view(), name="sign-out"),
    path("signed-in/", views.still_signed_in, name="still-signed-in"),
    path("accounts/", views.account_list, name="list"),
    path("accounts/new/", views.account_new, name="new"),
    path("accounts/<int:pk>/", views.account_detail, name="detail"),
    path("accounts/<int:pk>/edit/", views.account_edit, name="edit"),
    path("accounts/<int:pk>/password/", views.password, name="password"),
    path("tokens/<int:pk>/revoke/", views.token_revoke, name="revoke-token"),
]
