from django.dispatch import Signal

# With `participant_id` and `day`, inside the transaction that stores that participant's totals.
totals_stored = Signal()

# With `participant_id` and `parties` (None for all): clients or accounts changed, and only the latest day is recounted.
holders_changed = Signal()
