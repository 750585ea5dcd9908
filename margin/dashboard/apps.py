from django.apps import AppConfig


class DashboardConfig(AppConfig):
    name = "margin.dashboard"
    # Their pages show results, and runs depend on them.
    hosts = ("contracts", "rulebooks", "unhedged")
