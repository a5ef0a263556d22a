"""Options and advice are worded for the caller."""

import ast
import pickle
import shlex

import pytest

from geointerp.errors import InputError
from geointerp.numerics.threads import in_parallel, using_threads
from geointerp.remedies import (
    CommandLine,
    Function,
    Offer,
    advised,
    aside,
    calling,
    choices_among,
    current_caller,
    has,
    offering,
    option,
    options_among,
    remedy,
)

OPTIONS = {"cell_size": Offer(), "method": Offer(("kriging", "idw")), "hull": Offer(is_switch=True)}


@pytest.mark.parametrize(
    ("arguments", "flag", "keyword"),
    [
        (("cell_size",), "--cell-size", "cell_size="),
        (("cell_size", 2.5), "--cell-size 2.5", "cell_size=2.5"),
        (("method", "svr-kriging"), "--method svr-kriging", 'method="svr-kriging"'),
        (("hull",), "--hull", "hull=True"),
        (("order", (1, 2)), "--order 1 2", "order=(1, 2)"),
        (("where", "a = 'b'"), "--where \"a = 'b'\"", "where=\"a = 'b'\""),
    ],
)
def test_each_front_spells_an_option_its_own_way(arguments, flag, keyword):
    with calling(CommandLine(OPTIONS)):
        assert option(*arguments) == flag
    with calling(Function(OPTIONS)):
        assert option(*arguments) == keyword


@pytest.mark.parametrize("text", ["--x", "a b", 'say "so"', "$HOME", "back\\slash", "two\nlines", "2020"])
def test_a_value_can_be_pasted(text):
    assert shlex.split(CommandLine().spell("by", text)) == ["--by", text]
    assert ast.literal_eval(Function().spell("by", text).removeprefix("by=")) == text


def test_advice_needs_the_options_and_the_choices():
    with calling(CommandLine(OPTIONS)):
        assert has("hull", ("method", "idw"))
        assert remedy("use rmls", needs=[("method", "rmls")]) == ""
        assert remedy("calibrate", needs=["hull", "calibrate"]) == ""
        assert choices_among("method", "kriging", "rmls", "idw") == "kriging or idw"
        assert options_among("hull", "mask", "cell_size", "method") == "--hull, --cell-size or --method"
        assert aside("hull", "mask") == " (--hull)"
        assert aside("mask") == ""


def test_remedies_join_into_a_sentence():
    assert advised("Bad.", "", "") == "Bad."
    assert advised("Bad.", "", "do this") == "Bad. Do this."
    assert advised("Bad.", "do this", "that", "the other") == "Bad. Do this, that, or the other."
    assert advised("Bad.", "hull=True mends it") == "Bad. hull=True mends it."


def test_an_error_keeps_its_cause_and_remedies_when_pickled():
    error = pickle.loads(pickle.dumps(InputError("Bad.", remedies=["do this", "", "that"])))
    assert str(error) == "Bad. Do this, or that."
    assert error.cause == "Bad."
    assert error.remedies == ("do this", "that")


def test_the_outer_command_and_its_front_hold_in_threads():
    with calling(CommandLine()), offering(OPTIONS), offering({"mask": Offer()}), using_threads(2):
        assert in_parallel(lambda name: aside(name), ["hull", "mask"]) == [" (--hull)", ""]
    with offering(OPTIONS):
        assert pickle.loads(pickle.dumps(current_caller())) == Function(OPTIONS)
