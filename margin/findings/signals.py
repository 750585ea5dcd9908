from django.dispatch import Signal

# Sent with `participant_id`, None for the market. A higher layer answers True if it still has days to compute for it.
work_awaited = Signal()
# Sent with `kept` and `other`, as a correction joins two findings. Whatever refers to `other` must move to `kept`.
findings_joined = Signal()
