"""The little XML that GDAL's sidecars, its virtual files and GPX need.

A document that declares an entity is refused: GDAL writes none, and a few nested ones can expand to fill the memory.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from xml.parsers import expat

# A parser would turn these into spaces in an attribute.
_WHITE_SPACE = {ord(character): f"&#{ord(character)};" for character in "\t\n\r"}


@dataclass
class Element:
    """An XML element. ``text`` is what comes before its first child."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def add(self, tag: str, text: str = "", **attributes: str) -> "Element":
        """Append a child, and return it."""
        child = Element(tag, attributes, text)
        self.children.append(child)
        return child

    def find(self, tag: str) -> "Element | None":
        """Return the first child with this tag."""
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self) -> Iterator["Element"]:
        """Yield this element and all that it holds, in the document's order."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending.extend(reversed(element.children))

    def written(self, indent: str = "") -> str:
        """Return the element's XML, a child a line. An element that has children loses its own text."""
        attributes = "".join(f" {name}={quoted(value)}" for name, value in self.attributes.items())
        start = f"{indent}<{self.tag}{attributes}"
        if self.children:
            lines = "".join(child.written(indent + "  ") for child in self.children)
            return f"{start}>\n{lines}{indent}</{self.tag}>\n"
        if self.text:
            return f"{start}>{escape(self.text, quote=False)}</{self.tag}>\n"
        return f"{start} />\n"


def quoted(value: str) -> str:
    """Return an attribute's value, escaped and in its quotation marks."""
    return f'"{escape(value).translate(_WHITE_SPACE)}"'


def parse(document: str | bytes) -> Element:
    """Return a document's root. Raise ValueError if the XML is damaged or declares an entity."""
    top = Element("")
    unclosed = [top]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes)
        unclosed[-1].children.append(element)
        unclosed.append(element)

    def add_text(text: str) -> None:
        if not unclosed[-1].children:
            unclosed[-1].text += text

    def refuse_entity(name: str, *_: object) -> None:
        raise ValueError(f"it declares the entity {name}")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: unclosed.pop()
    parser.CharacterDataHandler = add_text
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        raise ValueError(str(error)) from None
    return top.children[0]
