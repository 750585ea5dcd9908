"""The calculator: what some trades would do to a requirement. It stores nothing."""
