"""Options and advice in messages, worded for whoever called.

Code below the fronts names an option by its declared name, and never spells it. It gives advice only if the caller
could follow it::

    raise InputError(
        f"{option('lag', lag)} leaves too few lags.",
        remedies=[f"lower {option('lag')}", remedy(f"use {option('fit', 'reml')}", needs=[("fit", "reml")])],
    )

``option("cell_size", 10)`` is ``--cell-size 10`` on the command line and ``cell_size=10`` in Python. An estimator names
its own parameter, or the class that does the job: ``option("calibrate")`` is ``Calibrated(...)``.

The caller is a context variable, so words must be chosen when a message is made, and never when a module is imported.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, replace

from geointerp.shells import quoted

Value = str | float | tuple[float, ...]
Need = str | tuple[str, str]  # an option's name, or its name and one of its choices


class Digits(str):
    """A number whose digits are already chosen. As an option's value it is never put in quotes."""


@dataclass(frozen=True)
class Offer:
    """What messages need to know about one of a caller's options."""

    choices: tuple[str, ...] = ()
    is_switch: bool = False
    owner: str = ""  # the Python function that takes it, where that is not the one that was called


@dataclass(frozen=True)
class Caller:
    """A front, and the options that it has. With ``options`` unknown, it is taken to have them all."""

    options: Mapping[str, Offer] | None = None

    def has(self, name: str, choice: str | None = None) -> bool:
        """Return whether the caller can give this option, and this choice for it."""
        if self.options is None:
            return True
        if name not in self.options:
            return False
        choices = self.options[name].choices
        return choice is None or not choices or choice in choices

    def spell(self, name: str, value: Value | None = None) -> str:
        """Return the option as the caller would write it."""
        raise NotImplementedError

    def spell_choice(self, name: str, choice: str) -> str:
        """Return one of an option's choices, for a sentence that does not repeat the option."""
        return choice


class CommandLine(Caller):
    """The ``geointerp`` command. QGIS runs it too, and turns its flags into the labels of a form."""

    def spell(self, name: str, value: Value | None = None) -> str:
        """Return the flag, and the value as it can be pasted into a shell."""
        flag = "--" + name.replace("_", "-")
        if value is None:
            return flag
        if isinstance(value, str):
            return f"{flag} {_for_a_shell(value)}"
        numbers = value if isinstance(value, tuple) else (value,)
        return " ".join([flag, *map(_number, numbers)])


class Function(Caller):
    """A Python function whose keywords are the declared options."""

    def spell(self, name: str, value: Value | None = None) -> str:
        """Return the keyword, and the value as a Python literal."""
        offer = (self.options or {}).get(name, Offer())
        literal = "True" if offer.is_switch else ""
        if value is not None:
            literal = _for_python(value)
        return f"{name}={literal} in {offer.owner}" if offer.owner else f"{name}={literal}"


# The options whose names are shorter as parameters of Neighborhood, VariogramFit, the trends and the estimators.
_PARAMETERS = {
    "box_cox_power": "power",
    "fit": "method",
    "min_neighbors": "minimum",
    "rbf_epsilon": "epsilon",
    "rbf_smoothing": "smoothing",
    "search_azimuth": "azimuth",
    "search_plunge": "plunge",
    "search_ratio": "ratio",
    "search_roll": "roll",
    "svr_c": "C",
    "svr_constant": "constant",
    "svr_degree": "degree",
    "svr_epsilon": "epsilon",
    "svr_gamma": "gamma",
}


class Objects(Function):
    """Python code that uses the library's classes with no command around them."""

    def spell(self, name: str, value: Value | None = None) -> str:
        """Return the parameter that stands for the option."""
        return super().spell(_PARAMETERS.get(name, name), value)


_NO_FRONT = Objects()
_caller: ContextVar[Caller] = ContextVar("caller", default=_NO_FRONT)


def current_caller() -> Caller:
    """Return the caller for whom messages are now worded. It can be pickled, to go with work to another process."""
    return _caller.get()


@contextmanager
def calling(caller: Caller) -> Iterator[None]:
    """Word the messages of the block for ``caller``."""
    token = _caller.set(caller)
    try:
        yield
    finally:
        _caller.reset(token)


def by_default(caller: Caller) -> AbstractContextManager[None]:
    """Word the messages of the block for ``caller``, unless the block runs on behalf of another."""
    return calling(caller) if _caller.get() is _NO_FRONT else nullcontext()


def offering(options: Mapping[str, Offer]) -> AbstractContextManager[None]:
    """Word the messages of the block for a command with these options.

    The front is the one that has announced itself, or else a Python function. A command that another one runs keeps
    the outer command's options, since those are all that the user can change.
    """
    caller = _caller.get()
    if caller is _NO_FRONT:
        return calling(Function(options))
    if caller.options is None:
        return calling(replace(caller, options=options))
    return nullcontext()


def also_offering(*names: str) -> AbstractContextManager[None]:
    """Let the messages of the block advise these options of another command, as well as the caller's own."""
    caller = _caller.get()
    if caller.options is None:
        return nullcontext()
    return calling(replace(caller, options={**dict.fromkeys(names, Offer()), **caller.options}))


def option(name: str, value: Value | None = None) -> str:
    """Return an option, with its value if one is given, as the caller spells it."""
    return _caller.get().spell(name, value)


def command(name: str, function: str) -> str:
    """Return another command as the caller would run it: by its ``name``, or by its ``function`` in Python."""
    if isinstance(_caller.get(), CommandLine):
        return f"'geointerp {name}'"
    return f"geointerp.{function}"


def has(*needs: Need) -> bool:
    """Return whether the caller has all of these options and choices."""
    caller = _caller.get()
    return all(caller.has(need) if isinstance(need, str) else caller.has(*need) for need in needs)


def remedy(text: str, *, needs: Iterable[Need]) -> str:
    """Return ``text`` if the caller has all that it ``needs``, and otherwise nothing."""
    return text if has(*needs) else ""


def options_among(*names: str, last: str = "or") -> str:
    """Return those of the options that the caller has, as in "--a, --b or --c". With none, return nothing."""
    return _in_words([option(name) for name in names if has(name)], last)


def choices_among(name: str, *choices: str) -> str:
    """Return those of an option's choices that the caller has, as in "auto, kriging or idw"."""
    caller = _caller.get()
    return _in_words([caller.spell_choice(name, choice) for choice in choices if caller.has(name, choice)], "or")


def aside(*names: str) -> str:
    """Return the options that would change what a note reports, as in " (--a or --b)", if the caller has any."""
    offered = options_among(*names)
    return f" ({offered})" if offered else ""


def advised(cause: str, *remedies: str) -> str:
    """Return ``cause``, and then one sentence that gives the remedies as alternatives.

    A remedy is a clause with no capital and no full stop. Those that are empty are passed over.
    """
    clauses = [clause for clause in remedies if clause]
    if not clauses:
        return cause
    sentence = clauses[-1]
    if len(clauses) > 1:
        sentence = f"{', '.join(clauses[:-1])}, or {sentence}"
    if not re.match(r"\w+=", sentence):
        sentence = sentence[0].upper() + sentence[1:]
    return f"{cause} {sentence}.".lstrip()


def _in_words(items: list[str], last: str) -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def _number(number: float) -> str:
    return f"{number:.10g}"


def _for_a_shell(text: str) -> str:
    """Return text in double quotes, which every shell reads alike, unless it holds what some shell expands there."""
    if re.fullmatch(r"-?[\w.:+]+(-\w+)*", text):
        return text
    if not re.search(r'["$`\\]|!(?!=)|%.*%', text):
        return f'"{text}"'
    return quoted(text)


def _for_python(value: Value) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_number, value))})"
    if not isinstance(value, str):
        return _number(value)
    if isinstance(value, Digits):
        return value
    if value.isprintable() and not re.search(r'["\\]', value):
        return f'"{value}"'
    return repr(value)
