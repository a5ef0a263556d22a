import json
from dataclasses import dataclass

import numpy as np

from geointerp import Variogram
from geointerp.core.summary import inlined, omitted_if_none, plain


@dataclass(frozen=True, kw_only=True)
class Inner:
    mean: float
    cells: object


@dataclass(frozen=True, kw_only=True)
class Outer:
    name: str | None
    figures: Inner | None = inlined()
    extra: int | None = omitted_if_none()
    model: object = None


def test_a_typed_summary_becomes_json_in_the_order_of_its_fields():
    model = Variogram.parse("nugget(1)")
    full = Outer(name="a", figures=Inner(mean=np.float32("nan"), cells=np.arange(2)), extra=0, model=model)
    expected = {"name": "a", "mean": None, "cells": [0, 1], "extra": 0, "model": str(model)}
    assert json.dumps(plain(full)) == json.dumps(expected)
    assert plain([Outer(name=None, figures=None)]) == [{"name": None, "model": None}]
