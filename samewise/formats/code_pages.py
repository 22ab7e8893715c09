"""Which Windows code page a file that is not Unicode was saved in.

The Latin pages differ in a few letters, too few for a general detector on a list of names, so they are told
apart by whose alphabet the letters spell. East Asian pages show in their byte ranges, and the other
alphabets are left to charset-normalizer.
"""

import re

_ALPHABETS = {
    "cp1252": (
        "àâæçéèêëîïôœùûüÿ",  # French
        "áéíñóúüàèòïç",  # Spanish, Catalan
        "áàâãçéêíóôõú",  # Portuguese
        "àèéìòù",  # Italian
        "äöüßåæøéõšž",  # German, Nordic, Estonian
        "áæðéíóöúýþø",  # Icelandic, Faroese
    ),
    "cp1250": (
        "ąćęłńóśźż",  # Polish
        "áčďéěíňóřšťúůýžäĺľôŕ",  # Czech, Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
    ),
    "cp1254": ("çğıİöşüâîû",),  # Turkish
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),  # Lithuanian, Latvian
}
_WESTERN_LETTERS = "".join(_ALPHABETS["cp1252"][:-1])
_ALPHABETIC_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
# The bytes of each standard's everyday characters. A range that lies within another comes first.
_COMMON_CHARACTERS = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
# Signs that may stand anywhere, and those that are only odd in the middle of a word.
_PUNCTUATION = re.compile(
    r"[’‘“”´–—…·\xa0\xad]|(?<![^\W\d])[^\w\ufffd]|[^\w\ufffd](?![^\W\d])|[ºª²³µ½¼¾](?!\w)"
)
_MOST_WORDS = 2000
_SAMPLE_BYTES = 1_000_000
_CONVINCING_LETTERS = 7
_CONVINCING_WORDS = 12


def likeliest_code_page(data: bytes) -> str | None:
    """cp1252 unless the file shows better; None where cp1252 is plainly wrong and nothing else is clear."""
    words = list(dict.fromkeys(_WORD.findall(data)))[:_MOST_WORDS]
    sample = b" ".join(words)
    western = _letters(sample, "cp1252")
    if not western:
        return "cp1252"
    if _is_other_script(words):
        return _other_script(data)
    rival = max(_ALPHABETS, key=lambda page: _fit(sample, page))
    if _fit(sample, "cp1252") < 0.95 <= _fit(sample, rival):
        # A few mixed Western names can spell an Eastern alphabet by chance, so it takes more than that.
        is_odd = _share(western, _WESTERN_LETTERS) < 0.9
        is_varied = len(set(western.lower())) >= _CONVINCING_LETTERS
        is_long = (
            len(words) >= _CONVINCING_WORDS and _fit(sample, "cp1252") < 0.9 and _fit(sample, rival) == 1
        )
        if is_odd or is_varied or is_long:
            return rival
    return "cp1252" if _share(western, "".join(_ALPHABETS["cp1252"])) >= 0.8 else _other_script(data)


def _letters(sample: bytes, page: str) -> str:
    """What stands beyond ASCII where a letter is expected."""
    return "".join(c for c in _PUNCTUATION.sub("", sample.decode(page, "replace")) if not c.isascii())


def _share(letters: str, alphabet: str) -> float:
    both_cases = alphabet + alphabet.upper()
    return sum(letter in both_cases for letter in letters) / max(len(letters), 1)


def _fit(sample: bytes, page: str) -> float:
    letters = _letters(sample, page)
    return max(_share(letters, alphabet) for alphabet in _ALPHABETS[page])


def _is_other_script(words: list[bytes]) -> bool:
    """Latin words mix a few accents into ASCII. In other scripts whole words lie beyond it."""
    return sum(len(set(word)) > 2 and min(word) > 0x7F for word in words) * 3 > len(words)


def _other_script(data: bytes) -> str | None:
    # ASCII cells would only dilute the evidence. No trailing byte of these encodings is below "0".
    cells = (cell for cell in re.split(rb'[,;\t"\r\n]+', data[:_SAMPLE_BYTES]) if not cell.isascii())
    sample = b" ".join(dict.fromkeys(cells))
    for page, common in _COMMON_CHARACTERS.items():
        rest, count = re.subn(common, b"", sample)
        is_whole = "\ufffd" not in sample.decode(page, "replace")[:-1]
        if count >= _CONVINCING_WORDS and sum(byte > 0x7F for byte in rest) * 5 < count and is_whole:
            return page

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_ALPHABETIC_PAGES).best()
    return best.encoding if best and best.coherence > 0 else None
