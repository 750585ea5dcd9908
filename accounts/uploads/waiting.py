from django.db.models import Q, QuerySet

from accounts.uploads.models import Upload


def unapplied(participant_id: int | None = None) -> QuerySet[Upload]:
    """Return the accepted uploads that are still to be applied, and that may change one firm's figures, or any firm's.

    Their dates do not narrow them: a file may hold several days, and one day's rows bear on the next.
    """
    uploads = Upload.unscoped.filter(state=Upload.State.APPLYING)
    if participant_id is None:
        return uploads
    return uploads.filter(Q(participant=participant_id) | Q(participant=None, sent_by_firm=False))
