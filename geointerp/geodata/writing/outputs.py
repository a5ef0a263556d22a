"""Outputs are written beside their targets under a hidden name, and published together once the job has succeeded."""

import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import Any, Self
from weakref import WeakValueDictionary

from geointerp import feedback
from geointerp.documents import expanded, unlimited
from geointerp.errors import LimitError, OutputError
from geointerp.geodata.paths import PathLike as PathLike
from geointerp.geodata.paths import split_layer
from geointerp.geodata.record import Record
from geointerp.geodata.writing import geopackage, holding
from geointerp.geodata.writing.sidecars import CRS_SIDECAR, earlier_files, parts_of
from geointerp.remedies import CommandLine

RUN_VARIABLE = "GEOINTERP_RUN"  # a program that may kill a job sets it, to tell that job's hidden files from others
_HIDDEN_NAME_BYTES = 80
_Target = tuple[Path, str | None]  # a file, and the layer of it that was named
_jobs: "WeakValueDictionary[Path, Outputs]" = WeakValueDictionary()  # by staged file, which is all that a writer has


class Outputs:
    """The files of one job. Leaving the block with an error discards them all and touches no earlier file."""

    def __init__(self, inputs: Iterable[PathLike] = (), command: str = "") -> None:
        sources = [(expanded(name), layer) for name, layer in map(split_layer, inputs)]
        self.inputs = [part.absolute() for name, _ in sources for part in parts_of(name)]
        self.command = command
        self.record = Record()  # what every GeoTIFF and GeoPackage layer of the job stores
        self._exceptions: dict[_Target, dict[str, Any]] = {}
        self._input_layers = [(name, layer.lower()) for name, layer in sources if layer]
        self._roles: dict[_Target, str] = {}
        self._staged: dict[_Target, Path] = {}
        self._layers: dict[_Target, str] = {}
        self._run = re.sub(r"[^0-9A-Za-z]", "", os.environ.get(RUN_VARIABLE, ""))[:32] or "run"

    def describe(self, **fields: Any) -> None:
        """Set these fields of the record, for every file that is not yet finished."""
        self.record = self.record.updated(**fields)

    def describe_file(self, target: PathLike, **fields: Any) -> None:
        """Set these fields of the record for one file, over whatever the job's record holds when it is finished."""
        self._exceptions.setdefault(_resolved(target), {}).update(fields)

    def record_for(self, target: PathLike) -> Record:
        """Return the record that ``target`` would store now."""
        return self._record(_resolved(target))

    def _record(self, key: _Target) -> Record:
        return self.record.updated(**self._exceptions.get(key, {}))

    def reserve(self, target: PathLike, role: str, suffixes: tuple[str, ...] = ()) -> None:
        """Refuse now a target that could not be written later. ``role`` is the option that it belongs to."""
        key = path, layer = _resolved(target)
        if suffixes and path.suffix.lower() not in suffixes:
            raise OutputError(f"Cannot write {target}: the name must end in {' or '.join(suffixes)}.")
        if layer is not None and (path.suffix.lower() != ".gpkg" or not layer.strip()):
            raise OutputError(f"Cannot write {target}: |layername= takes the name of a layer in a .gpkg file.")
        if twin := next((each for each in self._roles if _folded(each) == _folded(key)), None):
            raise OutputError(f"Cannot write {target} twice, as '{self._roles[twin]}' and as '{role}'.")
        if self._would_replace_an_input(key, role):
            raise OutputError(f"Cannot write {target}: it is an input of this job. Choose another name.")
        try:
            if not path.parent.is_dir():
                raise OutputError(f"Cannot write {target}: the folder {path.parent} does not exist.")
            if path.exists() and not path.is_file():
                raise OutputError(f"Cannot write {target}: it is a folder or a device, not a file.")
            if path.exists() and not os.access(path, os.W_OK):
                raise OutputError(f"Cannot write {target}: the file is read-only.")
            (probe := self._hidden(path)).touch()
            probe.unlink()
        except OSError as error:
            raise OutputError(f"Cannot write {target}: {error.strerror}.") from None
        if not geopackage.exists(path):
            holding.free_earlier_files(path)
        self._roles[key] = role

    def _would_replace_an_input(self, key: _Target, role: str) -> bool:
        path, layer = key
        if not any(_same_file(part, source) for part in earlier_files(unlimited(path)) for source in self.inputs):
            return False
        if layer is None or any(_same_file(path, name) and layer.lower() == own for name, own in self._input_layers):
            return True
        entry = geopackage.entries(path).get(layer.lower())
        return entry is not None and entry.description != self._kind(role)

    def kind_of(self, target: PathLike) -> tuple[str, str]:
        """The option that a target belongs to, and the words by which a later job knows a result of that kind."""
        role = self._roles.get(_resolved(target), "output")
        return role, self._kind(role)

    def _kind(self, role: str) -> str:
        # This is stored in files and compared by later jobs, so it is the same for every front.
        return " ".join(filter(None, ["Written by geointerp", self.command, CommandLine().spell(role)]))

    def stage(self, target: PathLike) -> Path:
        """The file to write in place of ``target``. It ends in .partial, so give the writer its format."""
        key = _resolved(target)
        if key not in self._roles:
            self.reserve(target, "output")
        _sweep(key[0])
        staged = self._staged.setdefault(key, self._hidden(key[0]))
        _jobs[staged] = self
        return staged

    def stage_folder(self, target: PathLike, layer: str | None = None) -> Path:
        """Like ``stage``, for a format of several files or of layers. Each file in it takes the target's stem."""
        folder = self.stage(target)
        folder.mkdir()
        if layer is not None:
            self._layers[_resolved(target)] = layer
        return folder

    def layers_for(self, path: Path) -> set[str]:
        """The layers that this job has staged for a file or been asked for in it, in lower case."""
        named = [*self._roles, *((file, layer) for (file, _), layer in self._layers.items())]
        return {layer.lower() for file, layer in named if layer and file == _resolved(path)[0]}

    def write_text(self, target: PathLike, text: str) -> None:
        self.stage(target).write_text(text, encoding="utf-8", errors="backslashreplace")

    def listed(self) -> list[dict[str, str]]:
        """The option and the path of each file that has been staged, and the layer if it is one of a GeoPackage."""
        return [
            {"option": self._roles[key], "path": str(key[0])} | ({"layer": layer} if layer else {})
            for key in self._staged
            for layer in [self._layers.get(key)]
        ]

    def note_sidecars(self) -> None:
        for (path, _), staged in self._staged.items():
            if _sidecar(staged).exists():
                what = "this CRS" if b"<SRS" in _sidecar(staged).read_bytes() else "the names of classes"
                feedback.note(f"A GeoTIFF cannot hold {what}, so keep {_sidecar(path).name} beside {path.name}.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        try:
            if error is None:
                with ExitStack() as turns:
                    for path in sorted({path for path, _ in self._layers if not geopackage.exists(path)}):
                        turns.enter_context(geopackage.taking_turns(path))
                    self._publish()
            elif isinstance(error, OSError) and self._staged:
                raise error
        except OSError as failure:
            names = ", ".join(path.name for path, _ in self._staged)
            raise OutputError(f"Cannot write {names}: {failure.strerror or failure}.") from failure
        finally:
            for staged in self._staged.values():
                _remove(staged)
                _remove(_sidecar(staged))

    def _publish(self) -> None:
        by_file: dict[Path, list[Path]] = {}
        for (path, _), staged in self._staged.items():
            by_file.setdefault(path, []).extend(sorted(staged.iterdir()) if staged.is_dir() else [staged])
        layered = {path for path, _ in self._layers}
        additions = {path: by_file.pop(path) for path in sorted(layered) if geopackage.exists(path)}
        for path in layered & by_file.keys():
            if others := by_file[path][1:]:
                with geopackage.adding_layers(others, by_file[path][0]):
                    del by_file[path][1:]
        moves = [move for path, files in by_file.items() for move in _moves(files, path)]
        for staged, _ in moves:
            with staged.open("r+b") as written:
                os.fsync(written.fileno())
        earlier = [file for path in by_file for file in holding.free_earlier_files(path)]
        # A transaction is the one step that cannot be undone, so it is prepared first and committed last.
        with self._undoable() as rename, ExitStack() as transactions:
            for path, files in additions.items():
                transactions.enter_context(geopackage.adding_layers(files, path))
            for file in earlier:
                rename(file, None)
            for staged, path in moves:
                rename(staged, path)

    @contextmanager
    def _undoable(self) -> Iterator[Callable[[Path, Path | None], None]]:
        """Gives a function that renames a file, or with None sets it aside. An error in the block undoes them all."""
        done: list[tuple[Path, Path]] = []
        aside: list[Path] = []

        def rename(source: Path, target: Path | None) -> None:
            if target is None and not source.exists():  # another spelling of one that has gone, where case is ignored
                return
            destination = unlimited(target) if target else self._hidden(source).with_suffix(".earlier")
            done.append((source, destination))
            holding.rename(source, destination, named=target or source)
            aside.extend([] if target else [destination])

        try:
            yield rename
        except BaseException:
            for source, destination in reversed(done):
                if destination.exists() and not source.exists():
                    _undo(destination, source)
            raise
        for file in aside:
            _remove(file)

    def _hidden(self, path: Path) -> Path:
        name = f".{_short_name(path)}.{secrets.token_hex(4)}.{self._run}.{os.getpid()}.partial"
        return unlimited(path.with_name(name))


def record_of_staged(path: Path) -> Record:
    """Return the record for a file that ``Outputs.stage`` named, and an empty one for any other."""
    outputs = _jobs.get(path)
    if outputs is None:
        return Record()
    key = next(key for key, staged in outputs._staged.items() if staged == path)
    return outputs._record(key)


def require_disk(target: PathLike, size: float, remedy: str) -> None:
    """Refuse at once a result of about ``size`` bytes that the disk of ``target`` has no room for."""
    free = shutil.disk_usage(_resolved(target)[0].parent).free
    if size > free:
        raise LimitError(
            f"{target} needs up to {size / 1e6:,.0f} MB, and its disk has {free / 1e6:,.0f} MB free. {remedy}"
        )


def _resolved(target: PathLike) -> _Target:
    name, layer = split_layer(target)
    if "\0" in name:
        raise OutputError(f"{name!r} is not a file name.")
    return Path(os.path.realpath(expanded(name))), layer


def _folded(key: _Target) -> tuple[str, str | None]:
    return os.path.normcase(key[0]), key[1] and key[1].lower()


def _short_name(path: Path) -> str:
    """Short enough to leave room for the rest of a hidden name, and in characters that every library takes."""
    return re.sub(r"[^\w.-]", "_", path.name).encode()[:_HIDDEN_NAME_BYTES].decode(errors="ignore")


def _sidecar(path: Path) -> Path:
    return path.with_name(path.name + CRS_SIDECAR)


def _moves(files: list[Path], path: Path) -> Iterator[tuple[Path, Path]]:
    for file in files:
        is_main = file.suffix in (".partial", path.suffix.lower())
        yield file, path if is_main else path.with_suffix(file.suffix)
        if _sidecar(file).exists():
            yield _sidecar(file), _sidecar(path)


def _undo(moved: Path, home: Path) -> None:
    try:
        moved.replace(home)
    except OSError as error:
        feedback.warn(f"{moved} could not be moved back to {home}: {error.strerror}.")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError, RuntimeError):
        return False


def _remove(staged: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(staged) if staged.is_dir() else staged.unlink()


def _sweep(path: Path) -> None:
    """Remove what a killed run left of this target."""
    pattern = re.compile(rf"\.{re.escape(_short_name(path))}\.(?:\w+\.\w+\.)?(\d{{1,9}})\.partial(\.aux\.xml)?")
    for left in path.parent.glob(".*.partial*"):
        if (match := pattern.fullmatch(left.name)) and not _is_alive(int(match[1])):
            _remove(unlimited(left))


def _is_alive(pid: int) -> bool:
    if pid == os.getpid():
        return True
    import psutil  # imported here, so that a job which finds nothing left does not pay for it

    return bool(psutil.pid_exists(pid))
