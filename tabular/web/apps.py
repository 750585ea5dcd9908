from django.apps import AppConfig


class WebConfig(AppConfig):
    name = "tabular.web"
    label = "web"
