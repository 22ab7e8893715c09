"""What two columns' names say about whether they correspond."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rapidfuzz import fuzz

from samewise.tables.guessing.words import words_of

# The first of each line stands for the rest.
_SYNONYMS = (
    "name fullname title company companyname organisation organization business firm firma customer "
    "client contact person product productname label nom nombre naam titel",
    "first firstname given givenname forename fname vorname prenom voornaam",
    "middle middlename middleinitial",
    "last lastname surname family familyname lname nachname apellido achternaam",
    "address addr adresse anschrift direccion",
    "street streetaddress streetname road strasse rue calle",
    "housenumber streetnumber hausnummer",
    "city town locality suburb stadt ort ville ciudad",
    "state province region county",
    "zip zipcode postcode postalcode postal plz",
    "country nation land pays pais",
    "phone tel telephone phonenumber mobile cell telefon telefono",
    "email mail emailaddress courriel correo",
    "dob birthdate dateofbirth birthday born geburtsdatum",
    "gender sex",
    "price cost preis prix precio",
    "brand manufacturer maker make hersteller marke",
    "description desc details summary beschreibung",
    "author authors writer writers",
    "venue journal conference",
    "year yr jahr",
    "url website web homepage link",
)
_MEANING = {word: line.split()[0] for line in _SYNONYMS for word in line.split()}
_PARTS = {
    "name": ("first", "middle", "last"),
    "address": ("housenumber", "street", "address", "city", "state", "zip", "country"),
}
_OPAQUE = re.compile(r"(col|column|field|var|attr|attribute|unnamed|feature|[a-z])?\d*")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SYNONYM, _PARTLY, _SAME_BUT_OPAQUE = 0.8, 0.5, 0.1
_CLOSE_SPELLING = 85


def name_likeness(one: str, other: str) -> float:
    """From 0 to 1. Names such as `col2` say little, even if equal: any table may have them."""
    (key, words), (other_key, other_words) = _read(one), _read(other)
    if _OPAQUE.fullmatch(key) or _OPAQUE.fullmatch(other_key):
        return _SAME_BUT_OPAQUE * (one.casefold() == other.casefold())
    if key == other_key:
        return 1.0
    if key in _MEANING and other_key in _MEANING:
        return _SYNONYM * (_MEANING[key] == _MEANING[other_key])
    if fuzz.ratio(key, other_key) >= _CLOSE_SPELLING:
        return _PARTLY
    return _PARTLY * len(words & other_words) / min(len(words), len(other_words))


def mean_other_things(one: str, other: str) -> bool:
    return "" != _meaning(one) != _meaning(other) != ""


def place_in(whole: str, part: str) -> int | None:
    """Where `part` usually stands in `whole`, as `last` does in `name`; None if it is no usual part."""
    parts, meaning = _PARTS.get(_meaning(whole), ()), _meaning(part)
    return parts.index(meaning) if meaning in parts else None


def are_parts_of(whole: str, parts: Sequence[str]) -> bool:
    return all(place_in(whole, part) is not None for part in parts)


def _meaning(name: str) -> str:
    """That of the whole name, or else of its longest known ending: `Billing First Name` is `first`."""
    words = words_of(_CAMEL_CASE.sub(" ", name))
    endings = ("".join(words[at:]) for at in range(len(words)))
    return next((_MEANING[ending] for ending in endings if ending in _MEANING), "")


@lru_cache(maxsize=4096)
def _read(name: str) -> tuple[str, frozenset[str]]:
    words = words_of(_CAMEL_CASE.sub(" ", name))
    return "".join(words), frozenset(_MEANING.get(word, word) for word in words)
