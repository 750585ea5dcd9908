"""The desk's watch over rates and currency groups: workers, findings, notices, pages and API."""
