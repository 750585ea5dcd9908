"""The requirement that a firm's own system gives each account, kept to be checked against the desk's."""
