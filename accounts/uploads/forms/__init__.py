from accounts.uploads.forms.answers import AnswerForm
from accounts.uploads.forms.exports import ExportForm
from accounts.uploads.forms.settings import RestateForm, UploadForm

__all__ = ["AnswerForm", "ExportForm", "RestateForm", "UploadForm"]
