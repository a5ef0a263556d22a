"""What a Python caller may give in place of a file or a name, for the options' annotations and the public signatures.

Import this under ``TYPE_CHECKING`` only: the declarations run on the standard library alone.
"""

from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from distributed import Client
from numpy.typing import ArrayLike

from geointerp.auto.recipes import Choice
from geointerp.geodata.types import CrsLike as CrsLike
from geointerp.geodata.types import Layer as Layer
from geointerp.geodata.types import Raster as Raster
from geointerp.geodata.types import Shapes as Shapes
from geointerp.sar import SarModel
from geointerp.variogram.coregionalization import Coregionalization
from geointerp.variogram.models import Variogram


class Regressor(Protocol):
    """Anything that follows scikit-learn's protocol."""

    def fit(self, X: Any, y: Any, /) -> object: ...

    def predict(self, X: Any, /) -> ArrayLike: ...


LatticeLike: TypeAlias = Layer | ArrayLike
MethodLike: TypeAlias = str | Regressor
SavedChoice: TypeAlias = str | Choice
SavedSarModel: TypeAlias = str | SarModel
SavedSummary: TypeAlias = str | Mapping[str, object]
Scheduler: TypeAlias = str | Client
TrendLike: TypeAlias = str | Regressor
VariogramLike: TypeAlias = str | Variogram | Coregionalization
