"""Column and layer names: tidied, made unique, and matched as leniently as is safe."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.remedies import option

_INVISIBLE = dict.fromkeys([0, 0x061C, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2066, 0x206A), 0xFEFF])
# Arabic and Persian keyboards give different code points for the same yeh and kaf.
_SAME_LETTERS = str.maketrans("يك", "یک")
_MOST_LISTED = 40


def tidy(text: object) -> str:
    """Without invisible marks, and with single spaces."""
    return " ".join(unicodedata.normalize("NFC", str(text)).translate(_INVISIBLE).split())


def folded(text: object) -> str:
    """The form in which two spellings of a name or a label are compared."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold().translate(_SAME_LETTERS)


def as_label(cell: object) -> str:
    """A cell as text. A whole number is the same label whether it was stored as 7 or as 7.0."""
    return tidy(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def words(name: object) -> list[str]:
    """The words of a name, without accents or punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFD", folded(name)) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.replace("%", " pct "))


def unique_names(names: Sequence[str], qualifiers: Sequence[str] = ()) -> list[str]:
    """Every bearer of a repeated name is renamed, so that asking for the bare name cannot pick one by accident."""
    counts = Counter(names)
    qualified = [
        f"{name} [{qualifiers[i]}]" if counts[name] > 1 and i < len(qualifiers) and qualifiers[i] else name
        for i, name in enumerate(names)
    ]
    counts, taken, result = Counter(qualified), set(qualified), []
    for name in qualified:
        if counts[name] > 1:
            name = next(new for i in range(1, len(names) + 2) if (new := f"{name} [{i}]") not in taken)
            taken.add(name)
        result.append(name)
    return result


def matches(asked: str, names: Sequence[str]) -> list[str]:
    """The names that fit best: as spelt, then in any case, then with any punctuation, then by their first words."""
    if asked in names:
        return [asked]
    if found := [name for name in names if tidy(name) == tidy(asked)]:
        return found
    if found := [name for name in names if folded(name) == folded(asked)]:
        return found
    if not (wanted := words(asked)):
        return []
    split = {name: words(name) for name in names}
    return [name for name in names if split[name] == wanted] or [
        name for name in names if split[name][: len(wanted)] == wanted
    ]


def find_name(asked: object, names: Sequence[str], label: str, noun: str = "column") -> str:
    asked = str(asked)
    found = matches(asked, names)
    if len(found) > 1:
        raise InputError(f"{asked!r} fits several {noun}s of {label}: {listed(found)}. Give one of them in full.")
    if not found:
        by_fold = {folded(name): name for name in names}
        close = get_close_matches(folded(asked), by_fold, n=1)
        hint = f" Did you mean {by_fold[close[0]]!r}?" if close else ""
        raise InputError(f"There is no {noun} {asked!r} in {label}.{hint} Its {noun}s are: {listed(names)}.")
    if folded(found[0]) != folded(asked):
        feedback.note(f"{asked!r} is taken to mean the {noun} {found[0]!r}.")
    return found[0]


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    shown = ", ".join(repr(name if len(name) <= 60 else name[:57] + "...") for name in names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown or "none"


def several(label: str, noun: str, names: Sequence[str]) -> str:
    return (
        f"{label} has several {noun}s: {listed(names)}. Choose one with {option('layer')} if it holds the samples; "
        f'any file can also be given as "{label}|layername={names[0] if names else "NAME"}".'
    )


def natural_order(label: str) -> list[str | int]:
    """A key that sorts unit 2 before unit 10."""
    return [int(piece) if i % 2 else piece for i, piece in enumerate(re.split(r"([0-9]{1,18})", label))]
