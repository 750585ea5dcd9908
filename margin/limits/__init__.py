"""Position limits (6651) and the reports that go with them (6654)."""
