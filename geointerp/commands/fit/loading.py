"""``geointerp.load``: a saved model, ready to be asked again."""

import os

from geointerp import remedies
from geointerp.commands.fit.model import FittedModel
from geointerp.commands.options.fitting import FitOptions
from geointerp.commands.runner.running import offers_of
from geointerp.numerics.sharing import Topic, sharing
from geointerp.numerics.threads import using_threads


def load(path: str | os.PathLike[str]) -> FittedModel:
    """Return the model that ``FittedModel.save`` wrote. It needs none of the files that it was fitted to.

    The one exception is a raster that was too large to go inside it. The engines are built again from the stored
    samples, and a warning says so if their answers are not the saved model's. No code is ever run from the file.
    """
    from geointerp.commands.fit.saving.document import read_model

    with remedies.offering(offers_of(FitOptions)), using_threads(None), sharing(Topic.GEOMETRY):
        contents = read_model(path)
    return FittedModel(
        summary=contents.summary,
        text=contents.text,
        _options=contents.options,
        _kept=contents.kept,
        _origin=contents.origin,
    )
