"""Telling the code page of text that is not UTF-8.

Statistics alone take a short German title for Chinese. So a reading is first judged by its spelling: each word must
keep to the letters of one language that its code page serves. charset-normalizer chooses among those that remain.
"""

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

_MOST_WORDS = 500
# In bytes.
_SHORT, _LONGEST_WORD = 200, 100
# The letters beyond ASCII in each language. The last are the same bytes in Central Europe, so any mix of them is right.
_WESTERN = (
    "äöüß", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéíïòóúüç", "àèéìòù", "æøåé", "åäöéšž", "áðéíóúýþæö",
    "ëïéèöü", "áâäçéëíîóôöúüß",
)  # fmt: skip
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_TURKISH = ("çğıİöşüâî",)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")
_ALPHABETS = ("CYRILLIC", "GREEK", "HEBREW", "ARABIC", "THAI")
# The first and last bytes of the characters in daily use, where a code page has thousands of rare ones too.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x81-\x98]."),
    "gbk": re.compile(rb"[\xa1-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1-\xc6]."),
    "cp949": re.compile(rb"[\xa1-\xc8][\xa1-\xfe]"),
}
_SPACED_KOREAN = re.compile(rb"[\xa1-\xfe] [\xb0-\xc8][\xa1-\xfe]")
# What an engineer's text holds besides letters.
_SIGNS = "°²³¹µ·\u00d7÷±‰€£§©®™¼½¾ªº«»¿¡\u2018\u2019\u201a“”„\u2013—…•\u00b4\u00a0\u00ad№、。・"
_LETTER = r"[^\W\d_²³¹¼½¾]"
# The letters of one code page are signs in another, and then stand where no sign does.
_MISPLACED_SIGN = re.compile(
    rf"""{_LETTER} [²÷±‰€§®«»\u2018“”„] {_LETTER} | [³¹£¼½¾©™•] {_LETTER} | {_LETTER} [\u201a„£¼½¾¹]
    | (?![mnt]) {_LETTER} ³ | (?<![\d.nNMS]) [ºª] (?![CF]) | ¿ (?!.*\?) | ¡ (?!.*!) | \u201a (?!.*[\u2018\u2019])
    | [a-z] [\u2013—] [a-z]\b""",
    re.VERBOSE,
)
# No Western language puts these letters there, but Central European ones turn into them.
_MISPLACED_LETTER = re.compile(
    r"ì\w | õ(?!e) | \bè(?!re)\w | \w\w(?<!ff|io|ch)è\b | \wþ | [^aou]ù\w | œ(?![uidns]) | áe\b", re.VERBOSE
)
# Capitals beyond ASCII start a word or fill it. Only a few are met within names such as WandÖffnung.
_JOINED_WORD = re.compile("(?<=[a-z]{2})(?=[ÄÖÜÅÉ][a-z]{2}|Ø\\b)|(?<=[a-z][à-ü])(?=[A-Z][a-z]{2})")


class CodePage(NamedTuple):
    """`letters` holds those of each language that it serves, or the start of their names in Unicode."""

    codec: str
    name: str
    letters: tuple[str, ...]


WINDOWS_1252 = CodePage("cp1252", "Windows-1252", _WESTERN)
# The more common come first, and win a tie.
_CODE_PAGES = (
    WINDOWS_1252,
    CodePage("cp1250", "Windows-1250", _CENTRAL),
    CodePage("cp1251", "Windows-1251", ("CYRILLIC",)),
    CodePage("cp1253", "Windows-1253", ("GREEK",)),
    CodePage("cp1254", "Windows-1254", _TURKISH),
    CodePage("cp850", "DOS 850", _WESTERN),
    CodePage("mac_roman", "Mac Roman", _WESTERN),
    CodePage("cp1257", "Windows-1257", _BALTIC),
    CodePage("iso8859_2", "ISO 8859-2", _CENTRAL),
    CodePage("cp852", "DOS 852", _CENTRAL),
    CodePage("cp932", "Shift-JIS", ("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH")),
    CodePage("gbk", "GBK", ("CJK", "FULLWIDTH")),
    CodePage("cp950", "Big5", ("CJK", "FULLWIDTH")),
    CodePage("cp949", "Windows-949", ("HANGUL",)),
    CodePage("cp866", "DOS 866", ("CYRILLIC",)),
    CodePage("koi8_r", "KOI8-R", ("CYRILLIC",)),
    CodePage("cp1255", "Windows-1255", ("HEBREW",)),
    CodePage("cp1256", "Windows-1256", ("ARABIC",)),
    CodePage("cp874", "Windows-874", ("THAI",)),
)


def _is_latin(page: CodePage) -> bool:
    return not page.letters[0].isupper()


def _is_letter(character: str) -> bool:
    """Or a mark that belongs to one."""
    return unicodedata.category(character)[0] in "LM" and character not in _SIGNS


def _is_spelled(word: str, page: CodePage) -> bool:
    """Of a run of letters."""
    foreign = [letter for letter in word if not letter.isascii()]
    if not foreign:
        return True
    if _is_latin(page):
        is_odd = len(foreign) == len(word) > 2 or (page.letters is _WESTERN and _MISPLACED_LETTER.search(word.lower()))
        is_native = any(all(one in known or one.lower() in known for one in foreign) for known in page.letters)
    else:
        if page.letters[0] in _ALPHABETS:
            is_odd = len(foreign) < len(word)
        else:
            is_rare = not all(_EVERYDAY[page.codec].match(letter.encode(page.codec, "replace")) for letter in foreign)
            is_odd = is_rare or len(word) > len(foreign) == 1
        is_native = all(unicodedata.name(letter, "").startswith(page.letters) for letter in foreign)
    return is_native and not is_odd and _has_usual_case(word)


def _has_usual_case(word: str) -> bool:
    """Within ASCII any case will do, as in kNm."""
    inner_capitals = (pair for pair in pairwise(word) if pair[1].isupper())
    return word.replace("ß", "").isupper() or all("".join(pair).isascii() for pair in inner_capitals)


def _oddities(text: str, page: CodePage) -> int:
    """The words and signs that nobody who writes in this code page would write."""
    letters = "".join(one if _is_letter(one) else " " for one in text)
    words = _JOINED_WORD.sub(" ", letters).split()
    signs = [one for one in text if not (one.isascii() or _is_letter(one) or one in _SIGNS)]
    # Turkish read as Windows-1252 has two letters of Icelandic, but none of its others.
    is_turkish = (
        page.letters is _WESTERN and re.search("[ýð]", text, re.I) and not re.search("[áéíóúæ]|\\bþ", text, re.I)
    )
    return (
        sum(not _is_spelled(word, page) for word in words)
        + sum(not unicodedata.name(sign, "").startswith(("FULLWIDTH", "IDEOGRAPHIC")) for sign in signs)
        + len(_MISPLACED_SIGN.findall(text))
        + bool(is_turkish)
    )


def is_western(text: str) -> bool:
    """Whether text that was read as Windows-1252 looks right."""
    words = list(dict.fromkeys(word for word in text.split() if not word.isascii()))
    return _oddities(" ".join(word[:_LONGEST_WORD] for word in words[:_MOST_WORDS]), WINDOWS_1252) == 0


def likeliest_code_page(data: bytes) -> CodePage:
    from charset_normalizer import from_bytes

    # No code page has these bytes within a character of two.
    words = dict.fromkeys(word for word in re.split(rb"[\x00-\x2f;=]+", data) if not word.isascii())
    sample = b" ".join([word[:_LONGEST_WORD] for word in words][:_MOST_WORDS])
    oddities = {}
    for page in _CODE_PAGES:
        try:
            data.decode(page.codec)
        except UnicodeDecodeError:
            continue
        oddities[page] = _oddities(sample.decode(page.codec, "ignore"), page)
    fewest = min(oddities.values())
    best = [page for page, count in oddities.items() if count == fewest]
    # In a few words, statistics can only tell whole alphabets apart, and Korean by its spaces from Chinese.
    is_telling = len(sample) >= _SHORT or best[0].letters[0] in _ALPHABETS or _SPACED_KOREAN.search(data)
    if len(best) > 1 and is_telling:
        match = from_bytes(sample, cp_isolation=[page.codec for page in best], preemptive_behaviour=False).best()
        best = [page for page in best if match and page.codec in match.could_be_from_charset] or best
    return best[0]
