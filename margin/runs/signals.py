from django.dispatch import Signal

# Sent inside the transaction that makes a run's results visible, with `run` and `scope`: for each participant's id,
# the ids of the accounts examined, or None for all. Record long work as a row and enqueue it.
run_published = Signal()
