"""An SBML file as libSBML's document, once it is known to be safe, valid and supported."""

import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import libsbml

from ... import limits
from ...problems import InputError, LimitError, Place
from ..encoding import decode

_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+ (\w+)")
_DRAWING_PACKAGES = {"layout", "render"}
# Faults in identifiers of metadata, annotations and notes, none of which enters the equations.
_HARMLESS_ERRORS = {*range(10307, 10312), *range(10401, 10405), *range(10801, 10805)}


def unsupported(feature: str, where: str = "") -> InputError:
    cause = f"The SBML model uses {feature}{f' ({where})' if where else ''}"
    return InputError(f"{cause}, which Epiterate does not support.")


@dataclass
class Survey:
    """What one pass over the raw XML finds."""

    packages: set[str] = field(default_factory=set)
    # The identifiers that some formula reads or some rule, assignment or event sets.
    mentioned: set[str] = field(default_factory=set)
    _open: list[str] = field(default_factory=list)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(tag.rpartition(" ")[2])
        if len(self._open) > limits.XML_NESTING:
            raise LimitError(f"The XML is nested more than {limits.XML_NESTING} deep.")
        if len(self._open) == 1 and self._open != ["sbml"]:
            raise InputError("This XML file is not SBML.", "Open the model's SBML file.")
        for package in filter(None, map(_PACKAGE.fullmatch, (tag, *attributes))):
            if package[2] != "required" and "annotation" not in self._open:
                self.packages.add(package[1])
        self.mentioned.update(
            attributes[key] for key in ("variable", "symbol") if key in attributes
        )

    def end(self, tag: str) -> None:
        self._open.pop()

    def text(self, characters: str) -> None:
        if self._open[-1] == "ci":
            self.mentioned.add(characters.strip())


def load(content: bytes) -> tuple[Any, Survey]:
    """libSBML's model is `document.getModel()`, and lives only as long as the document."""
    # The text is decoded here, so the file's own declaration of its encoding no longer holds.
    text = re.sub(r"^<\?xml[^>]*\?>", "", decode(content).lstrip())
    text = '<?xml version="1.0" encoding="UTF-8"?>' + text
    survey = _survey(text)
    for package in sorted(survey.packages - _DRAWING_PACKAGES):
        raise unsupported(f"the package “{package}”")
    document = libsbml.readSBMLFromString(text)
    _check(document)
    return document, survey


def _refuse_document_type(*_: object) -> None:
    raise InputError(
        "The XML has a DOCTYPE declaration, which SBML does not use.", "Remove the declaration."
    )


def _survey(text: str) -> Survey:
    # Entities can read other files or grow without end, and deep nesting crashes libSBML.
    survey = Survey()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_document_type
    parser.StartElementHandler = survey.start
    parser.EndElementHandler = survey.end
    parser.CharacterDataHandler = survey.text
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"The XML is damaged: {expat.ErrorString(error.code)}."
        remedy = "Download or export the file again."
        raise InputError(cause, remedy, Place(error.lineno, error.offset + 1)) from None
    return survey


def _is_harmless(error: Any) -> bool:
    # A package that is really used has been refused by now.
    is_of_package = error.getPackage() in _DRAWING_PACKAGES or "L3 package" in error.getMessage()
    return error.getErrorId() in _HARMLESS_ERRORS or (is_of_package and not error.isFatal())


def _check(document: Any) -> None:
    for index in range(document.getNumErrors()):
        error = document.getError(index)
        if (error.isError() or error.isFatal()) and not _is_harmless(error):
            # The message quotes the standard first, and ends with what is wrong in this file.
            detail = error.getMessage().strip().splitlines()[-1].strip()
            cause = f"This is not valid SBML: {error.getShortMessage().rstrip('.')}."
            remedy = "" if detail.startswith("Reference") else detail[:300]
            raise InputError(cause, remedy, Place(error.getLine()) if error.getLine() else None)
    if document.getModel() is None:
        raise InputError("The SBML file holds no model.")
    if document.getLevel() < 2:
        raise unsupported("SBML level 1", "convert it to level 2 or 3")
