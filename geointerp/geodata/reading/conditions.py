"""The grammar of conditions on rows: SQL's, with the spellings of pandas and R beside it. Nothing is executed."""

import re
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from geointerp.errors import InputError
from geointerp.remedies import option

MAX_LENGTH, MAX_DEPTH = 100_000, 50
_TOKEN = re.compile(
    r"""\s*(?:(?P<text>'(?:[^']|'')*')|(?P<quoted>"(?:[^"]|"")*")|(?P<column>`[^`]*`)"""
    r"""|(?P<sign><=|>=|<>|!=|==|&&|\|\||[=<>()\[\],&|!~])|(?P<word>[^\s'"`=<>()\[\],&|!~]+))"""
)
_SAME = {"==": "=", "<>": "!=", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not", "~": "not"}
_SAME |= {"[": "(", "]": ")", "ilike": "like", "%in%": "in"}
KEYWORDS = {"and", "or", "not", "in", "is", "null", "like", "ilike", "between", "%in%"}
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_TYPOGRAPHY = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "≤": "<=", "≥": ">=", "≠": "!="})


class Token(NamedTuple):
    kind: str  # text, quoted, column, word, sign or end
    text: str


@dataclass(frozen=True)
class Test:
    """``left`` against ``right``: which holds any number of operands for ``in``, none for ``null``, else one."""

    operator: str
    left: Token
    right: tuple[Token, ...] = ()


@dataclass(frozen=True)
class Logic:
    operator: str  # and, or, not
    parts: tuple["Condition", ...]


Condition = Test | Logic


def parse_condition(text: str) -> Condition:
    if len(text) > MAX_LENGTH:
        raise InputError(f"{option('where')} has {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
    return _Parser(text).whole()


def operands(condition: Condition) -> list[Token]:
    if isinstance(condition, Test):
        return [condition.left, *condition.right]
    return [token for part in condition.parts for token in operands(part)]


def _plain_typography(text: str) -> str:
    """A word processor's quotes and signs become plain ones, except inside plain quotes, where they are a label's."""
    return re.sub(r"""('[^']*'|"[^"]*")|[^'"]+""", lambda found: found[1] or found[0].translate(_TYPOGRAPHY), text)


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._place, self._depth = text, 0, 0
        self._tokens = self._split(_plain_typography(text).strip())

    def whole(self) -> Condition:
        condition = self._either()
        if self._next.kind != "end":
            self._expected("'and', 'or' or the end")
        return condition

    def _split(self, text: str) -> list[Token]:
        tokens, place = [], 0
        while place < len(text):
            if not (found := _TOKEN.match(text, place)):
                self._fail("a quote is not closed")
            kind, place = str(found.lastgroup), found.end()
            word = found[kind]
            if kind == "sign" or (kind == "word" and word.lower() in KEYWORDS):
                tokens.append(Token("sign", _SAME.get(word.lower(), word.lower())))
            else:
                tokens.append(Token(kind, word if kind == "word" else word[1:-1].replace(word[0] * 2, word[0])))
        return [*tokens, Token("end", "")]

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    def _take(self, *signs: str) -> str | None:
        token = self._next
        if token.kind != "sign" or token.text not in signs:
            return None
        self._place += 1
        return token.text

    def _require(self, sign: str) -> None:
        if not self._take(sign):
            self._expected(repr(sign))

    def _either(self) -> Condition:
        parts = [self._both()]
        while self._take("or"):
            parts.append(self._both())
        return Logic("or", tuple(parts))

    def _both(self) -> Condition:
        parts = [self._single()]
        while self._take("and"):
            parts.append(self._single())
        return Logic("and", tuple(parts))

    def _single(self) -> Condition:
        if not (opening := self._take("not", "(")):
            return self._test()
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._fail(f"it is nested more than {MAX_DEPTH} deep")
        condition = Logic("not", (self._single(),)) if opening == "not" else self._either()
        if opening == "(":
            self._require(")")
        self._depth -= 1
        return condition

    def _test(self) -> Condition:
        left = self._operand()
        chain = []
        while operator := self._take(*_COMPARISONS):
            right = self._operand()
            chain.append(Test(operator, left, (right,)))
            left = right
        if chain:
            return Logic("and", tuple(chain))
        asks_null = self._take("is")
        negated = self._take("not")
        test = self._null(left) if asks_null else self._membership(left)
        return Logic("not", (test,)) if negated else test

    def _null(self, left: Token) -> Condition:
        self._require("null")
        return Test("null", left)

    def _membership(self, left: Token) -> Condition:
        if self._take("like"):
            return Test("like", left, (self._operand(),))
        if self._take("between"):
            low = self._operand()
            self._require("and")
            return Logic("and", (Test(">=", left, (low,)), Test("<=", left, (self._operand(),))))
        if not self._take("in"):
            self._expected("=, !=, <, <=, >, >=, in, between, like or is null")
        self._require("(")
        members = [self._operand()]
        while self._take(","):
            members.append(self._operand())
        self._require(")")
        return Test("in", left, tuple(members))

    def _operand(self) -> Token:
        token = self._next
        if token.kind in ("sign", "end"):
            self._expected("a column, a number or a quoted text")
        self._place += 1
        while token.kind == "word" and self._next.kind == "word":  # a name with spaces whose quotes the shell took
            token = Token("word", f"{token.text} {self._next.text}")
            self._place += 1
        return token

    def _expected(self, what: str) -> NoReturn:
        self._fail(
            f"expected {what}, but found {'the end' if self._next.kind == 'end' else repr(self._next.text[:40])}"
        )

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(
            f'Cannot understand {option("where")} {self._text[:120]!r}: {cause}. An example: depth <= 0.3 and "rock '
            "type\" in ('shale', 'chert')"
        )
