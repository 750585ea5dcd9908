from django.apps import AppConfig


class DashboardConfig(AppConfig):
    name = "margin.dashboard"
    # These apps' pages show results, but runs depend on the apps, so their pages live here.
    hosts = ("contracts", "doubts", "reported", "rulebooks", "unhedged")
