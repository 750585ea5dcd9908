"""What several apps' API routes share."""

from typing import Any

from rest_framework import serializers

from tabular.web.rest.serializers import MessageField


class DoubtedInputSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="The kind of its finding.")
    day = serializers.DateField()
    message = MessageField()
