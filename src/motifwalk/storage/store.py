"""Results as HDF5. This is the only module that imports h5py.

A dataclass becomes a group, its arrays datasets and its other fields attributes, under the names
that `layouts` gives them.
"""

import io
import types
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import h5py
import numpy as np

from motifwalk import __version__
from motifwalk.analysis.stitch import Blocks
from motifwalk.errors import InputError
from motifwalk.model.settings import Settings
from motifwalk.network.value import Network, fingerprint
from motifwalk.storage.layouts import layout_of
from motifwalk.storage.migrations import by_move_name
from motifwalk.support.files import write_atomically

FORMAT_VERSION = 2

Value = TypeVar("Value")


@dataclass
class _StoredNetwork:
    nodes: list[str]
    pairs: np.ndarray[Any, Any]
    directed: bool
    sides: np.ndarray[Any, Any] | None = None
    groups: np.ndarray[Any, Any] | None = None


def _write_end_to_end(group: Any, parts: list[Blocks]) -> None:
    """A group for each of a run's hundreds of histograms would take longer than a small run."""
    group["first_entry"] = [part.first_entry for part in parts]
    group["shape"] = [part.visits.shape for part in parts]
    group["visits"] = np.concatenate([part.visits.ravel() for part in parts])


def _read_end_to_end(group: Any) -> list[Blocks]:
    firsts, shapes, visits = (group[key][()] for key in ("first_entry", "shape", "visits"))
    parts = zip(firsts, shapes, np.split(visits, np.cumsum(shapes.prod(axis=1))[:-1]), strict=True)
    return [Blocks(int(first), part.reshape(shape)) for first, shape, part in parts]


@cache
def _without_times() -> Any:
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_obj_track_times(False)
    return properties


def _write_array(group: Any, name: str, array: np.ndarray[Any, Any]) -> None:
    """A checkpoint of sweeps has hundreds of small arrays, for which `create_dataset` is slow."""
    if array.dtype.kind in "iuf" and array.size and array.ndim and name.isascii():
        kind, space = h5py.h5t.py_create(array.dtype), h5py.h5s.create_simple(array.shape)
        dataset = h5py.h5d.create(group.id, name.encode(), kind, space, _without_times())
        dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, array, kind)
    else:
        group.create_dataset(name, data=array)


def _write(group: Any, name: str, value: Any) -> None:
    if isinstance(value, Network):
        labels = [str(label) for label in value.nodes]
        value = _StoredNetwork(labels, value.pairs, value.directed, value.sides, value.groups)
    if value is None:
        return
    if is_dataclass(value):
        members = group.create_group(name)
        for key, field in layout_of(type(value)).items():
            _write(members, key, getattr(value, field))
    elif isinstance(value, dict):
        members = group.create_group(name, track_order=True)
        for key, item in value.items():
            _write(members, key, item)
    elif isinstance(value, list) and value and isinstance(value[0], str):
        group.create_dataset(name, data=value, dtype=h5py.string_dtype())
    elif isinstance(value, list) and value and isinstance(value[0], Blocks):
        _write_end_to_end(group.create_group(name), value)
    elif isinstance(value, list) and value and is_dataclass(value[0]):
        members = group.create_group(name)
        for number, item in enumerate(value):
            _write(members, str(number), item)
    elif isinstance(value, list | np.ndarray):
        _write_array(group, name, np.asarray(value, order="C"))
    else:
        group.attrs[name] = value


@cache
def _fields_of(kind: type) -> list[tuple[str, str, Any, bool]]:
    """Each field's key, name and type, and whether it may be newer than a file."""
    hints = get_type_hints(kind)
    optional = {
        each.name
        for each in fields(kind)
        if each.default is not MISSING or each.default_factory is not MISSING
    }
    return [(key, name, hints[name], name in optional) for key, name in layout_of(kind).items()]


def _read(group: Any, name: str, kind: Any) -> Any:
    if isinstance(kind, types.UnionType):
        return (
            _read(group, name, get_args(kind)[0]) if name in group or name in group.attrs else None
        )
    if kind is Network:
        stored = _read(group, name, _StoredNetwork)
        return Network(
            stored.nodes, stored.pairs, stored.directed, sides=stored.sides, groups=stored.groups
        )
    if isinstance(kind, type) and is_dataclass(kind):
        members, values = group[name], {}
        for key, field, hint, is_optional in _fields_of(kind):
            if not is_optional or key in members or key in members.attrs:
                values[field] = _read(members, key, hint)
        return kind(**values)
    if get_origin(kind) is dict:
        if not isinstance(stored := group[name], h5py.Group):
            return by_move_name(name, stored[()])
        return {key: _read(stored, key, get_args(kind)[1]) for key in [*stored, *stored.attrs]}
    if get_origin(kind) is list:
        stored, item = group[name], get_args(kind)[0]
        if isinstance(stored, h5py.Group) and "shape" in stored:
            return _read_end_to_end(stored)
        if isinstance(stored, h5py.Group):
            return [_read(stored, str(number), item) for number in range(len(stored))]
        return list(stored.asstr()[()] if item is str and len(stored) else stored[()])
    if get_origin(kind) is tuple:
        return tuple(group.attrs[name].tolist())
    return kind(group.attrs[name]) if kind in (bool, int, float, str) else group[name][()]


def encode(source: Network, settings: Settings | None, **values: Any) -> memoryview:
    """A file's bytes. It is built in memory, so HDF5 never needs a lock or meets a full disk."""
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        file.attrs["format_version"] = FORMAT_VERSION
        file.attrs["motifwalk_version"] = __version__
        file.attrs["input_sha256"] = fingerprint(source)
        if settings:
            file.attrs["seed"] = settings.seed
        for name, value in {"settings": settings, **values}.items():
            _write(file, name, value)
    return image.getbuffer()


def save(path: Path, source: Network, settings: Settings | None, **values: Any) -> None:
    """Write the values under their names, with a record of what they were made from."""
    write_atomically(path, encode(source, settings, **values))


def load(path: Path, name: str, kind: type[Value]) -> Value:
    try:
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            version = int(file.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}, which needs a newer motifwalk"
                )
            value: Value = _read(file, name, kind)
            return value
    except (OSError, KeyError) as error:
        raise InputError(f"{path} is not a motifwalk file with '{name}' in it ({error})") from None
