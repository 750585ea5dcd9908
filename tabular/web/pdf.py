"""Printed documents. Every text is escaped here, so callers pass users' text as it is."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from django.conf import settings
from django.utils import timezone
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _
from font_source_sans_pro import font_files_ttf
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    LongTable,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
)

from tabular.web import formats

# ReportLab's own fonts lack the narrow space of French numbers.
_REGULAR, _BOLD = "SourceSansPro", "SourceSansProSemibold"
_INK, _MUTED, _RULE, _SHADE = HexColor("#16233a"), HexColor("#55627a"), HexColor("#d5dbe5"), HexColor("#f1f4f8")
_MARGIN, _PADDING, _CELL_SIZE = 54, 5, 9
_FOOT, _FRAME_SIZE = 40, 8.5

_BODY = ParagraphStyle("body", fontName=_REGULAR, fontSize=10.5, leading=14, textColor=_INK, spaceAfter=7)
_TITLE = ParagraphStyle("title", _BODY, fontName=_BOLD, fontSize=20, leading=24, spaceAfter=2)
_SUBTITLE = ParagraphStyle("subtitle", _BODY, textColor=_MUTED, spaceAfter=14)
_HEADING = ParagraphStyle("heading", _BODY, fontName=_BOLD, fontSize=12.5, spaceBefore=10)
_CELL = ParagraphStyle("cell", _BODY, fontSize=_CELL_SIZE, leading=11.5, spaceAfter=0)
_CELLS = {
    (bold, right): ParagraphStyle(
        "cell", _CELL, fontName=_BOLD if bold else _REGULAR, alignment=TA_RIGHT if right else 0
    )
    for bold in (False, True)
    for right in (False, True)
}


@cache
def _register_fonts() -> None:
    for name in (_REGULAR, _BOLD):
        pdfmetrics.registerFont(TTFont(name, font_files_ttf[name]))


def _text(value: Any, style: ParagraphStyle) -> Paragraph:
    return Paragraph(escape(formats.shown(value)).replace("\n", "<br/>"), style)


class _NumberedCanvas(Canvas):
    """Each page refers to its number within its document, which is drawn once the pages have been counted."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.pages_of: defaultdict[Document, list[int]] = defaultdict(list)

    def save(self) -> None:
        for document, pages in self.pages_of.items():
            for number, page in enumerate(pages, start=1):
                self.beginForm(f"number{page}")
                self.setFont(_REGULAR, _FRAME_SIZE)
                self.setFillColor(_MUTED)
                with override(document.language):
                    text = _("Page %(page)s of %(pages)s") % {"page": number, "pages": len(pages)}
                self.drawRightString(self._pagesize[0] - _MARGIN, _FOOT, text)  # type: ignore[attr-defined]
                self.endForm()
        super().save()


class Document:
    """Add its parts in order, then `render`. Values are worded by their type, in the active language."""

    def __init__(self, title: str, subtitle: str = "", *, wide: bool = False) -> None:
        _register_fonts()
        self.title, self.language = title, get_language()
        self._size = landscape(letter) if wide else letter
        self._width = self._size[0] - 2 * _MARGIN
        self._parts: list[Flowable] = [_text(title, _TITLE), _text(subtitle, _SUBTITLE)]

    def heading(self, text: str) -> None:
        self._parts += [CondPageBreak(90), _text(text, _HEADING)]

    def paragraph(self, text: Any) -> None:
        self._parts.append(_text(text, _BODY))

    def facts(self, pairs: Iterable[tuple[Any, Any]]) -> None:
        """Labels and their values, in two columns."""
        cells = [[_text(label, _CELLS[True, False]), _text(value, _CELL)] for label, value in pairs]
        self._add_table(cells, [self._width * 0.3, self._width * 0.7], header=False)

    def table(
        self,
        header: Sequence[Any],
        rows: Iterable[Sequence[Any]],
        *,
        figures: Collection[int] = (),
        total: bool = False,
    ) -> None:
        """Add a table. `figures` numbers the right-aligned columns, from 0. With `total`, the last row is bold."""
        texts = [[formats.shown(value) for value in row] for row in (header, *rows)]
        bold = {0, len(texts) - 1} if total else {0}
        cells = [
            [_text(text, _CELLS[line in bold, column in figures]) for column, text in enumerate(row)]
            for line, row in enumerate(texts)
        ]
        self._add_table(cells, self._column_widths(texts), header=True)

    def render(self, *others: "Document") -> bytes:
        """Return the PDF. Each of `others` follows on a new page, with its own language and page numbers."""
        output, parts = BytesIO(), list(self._parts)
        for number, other in enumerate(others, start=1):
            parts += [NextPageTemplate(str(number)), PageBreak(), *other._parts]
        BaseDocTemplate(
            output,
            pagesize=self._size,
            pageTemplates=[each._template(str(number)) for number, each in enumerate((self, *others))],
            title=self.title,
            author="Margin Desk",
            lang=self.language,
            initialFontName=_REGULAR,
        ).build(parts, canvasmaker=_NumberedCanvas)
        return output.getvalue()

    def _template(self, name: str) -> PageTemplate:
        body = Frame(_MARGIN - 6, inch, self._width + 12, self._size[1] - 2 * inch)  # It pads by 6 points.
        return PageTemplate(name, [body], onPage=override(self.language)(self._frame), pagesize=self._size)

    def _column_widths(self, texts: list[list[str]]) -> list[float]:
        """Return column widths that fit each column's longest word, so that no figure is split.

        What is left goes to the columns that wrap.
        """

        def widest(pieces: Iterable[str]) -> float:
            widths = [pdfmetrics.stringWidth(piece, _BOLD, _CELL_SIZE) for piece in pieces]
            return max(widths, default=0) + 2 * _PADDING + 1

        columns = list(zip(*texts, strict=True))
        least = [min(widest(word for text in column for word in text.split(" ")), 130) for column in columns]
        wanted = [min(widest(column), self._width) - width + 1 for column, width in zip(columns, least, strict=True)]
        spare = self._width - sum(least)
        if spare < 0:
            return [width * self._width / sum(least) for width in least]
        return [width + spare * want / sum(wanted) for width, want in zip(least, wanted, strict=True)]

    def _add_table(self, cells: list[list[Paragraph]], widths: list[float], *, header: bool) -> None:
        style: list[Any] = [
            ("FONTNAME", (0, 0), (-1, -1), _REGULAR),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE),
            ("LEFTPADDING", (0, 0), (-1, -1), _PADDING),
            ("RIGHTPADDING", (0, 0), (-1, -1), _PADDING),
        ]
        if header:
            style.append(("BACKGROUND", (0, 0), (-1, 0), _SHADE))
        self._parts += [LongTable(cells, widths, style=style, repeatRows=int(header), splitInRow=1), Spacer(0, 10)]

    def _frame(self, canvas: Any, document: Any) -> None:
        left, right, top = _MARGIN, self._size[0] - _MARGIN, self._size[1] - 42
        canvas.setFont(_REGULAR, _FRAME_SIZE)
        canvas.setFillColor(_MUTED)
        canvas.setStrokeColor(_RULE)
        canvas.drawString(
            left, top, _("Margin Desk: demonstration, fictitious data") if settings.IS_DEMO else "Margin Desk"
        )
        canvas.drawRightString(right, top, self.title[:80])
        canvas.line(left, top - 6, right, top - 6)
        canvas.drawString(left, _FOOT, _("Produced on %(moment)s") % {"moment": formats.moment(timezone.now())})
        canvas.pages_of[self].append(document.page)
        canvas.doForm(f"number{document.page}")
