"""XML, and the SGML of OFX, as elements that know their line. No entity is ever expanded or fetched."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from tabular.problems import BadFile
from tabular.wording import Message

_DEEPEST = 100


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    line: int
    attributes: Mapping[str, str] = field(default_factory=dict)
    text: str = ""
    children: list["Element"] = field(default_factory=list)
    is_closed: bool = False

    def all(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            yield from [child] if child.tag == tag else child.all(tag)


def xml_elements(chunks: Iterable[str]) -> Iterator[Element]:
    """Yield each element with its attributes, as it opens. Raises `BadFile`."""
    from xml.sax import ContentHandler, SAXParseException

    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import DefusedExpatParser

    parser = DefusedExpatParser(forbid_dtd=True)
    opened: list[Element] = []

    class Handler(ContentHandler):
        def startElement(self, name: str, attrs: Any) -> None:
            opened.append(Element(name, parser.getLineNumber() or 0, dict(attrs)))

    parser.setContentHandler(Handler())
    try:
        for chunk in chunks:
            parser.feed(chunk)
            yield from opened
            opened.clear()
        parser.close()
    except SAXParseException as error:
        raise _damaged(error.getLineNumber()) from None
    except DefusedXmlException:
        raise BadFile.because(Message("XML that declares a document type or entities is not read.")) from None
    yield from opened


def sgml_tree(chunks: Iterable[str]) -> Element:
    """Return the document, with its tags in upper case. An element that holds text need not be closed."""
    builder = _Builder()
    try:
        for chunk in chunks:
            builder.feed(chunk)
        builder.close()
    except AssertionError:  # how the parser refuses a declaration that it does not know
        raise _damaged(builder.getpos()[0]) from None
    return builder.open[0]


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", 0)]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if len(self.open) > 1 and self.open[-1].text.strip():
            self._end()
        if len(self.open) > _DEEPEST:
            raise _damaged(self.getpos()[0])
        element = Element(tag.upper(), self.getpos()[0])
        self.open[-1].children.append(element)
        self.open.append(element)

    def handle_data(self, data: str) -> None:
        if not self.open[-1].children:
            self.open[-1].text += data

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))

    def handle_endtag(self, tag: str) -> None:
        if any(element.tag == tag.upper() for element in self.open):
            while self.open[-1].tag != tag.upper():
                # Never closed, so it was an empty value, and what seemed to be inside it comes after it.
                unclosed = self._end()
                self.open[-1].children += unclosed.children
                unclosed.children = []
            self._end().is_closed = True

    def _end(self) -> Element:
        element = self.open.pop()
        element.text = element.text.strip()
        return element


def _damaged(line: int | None) -> BadFile:
    return BadFile.because(Message("The file is damaged or cut short. Export it again."), line)
