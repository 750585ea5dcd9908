"""Why a requirement changed between two runs."""
