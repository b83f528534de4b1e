"""Fault trees in the Open-PSA Model Exchange Format. Whatever is not understood is refused by name."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from reliabnb._common import types
from reliabnb.errors import InputError, TooLargeError
from reliabnb.records.sources.files import content
from reliabnb.systems.open_psa.document import File, check_elements, parse
from reliabnb.systems.open_psa.gates import Gates
from reliabnb.systems.open_psa.names import Model
from reliabnb.systems.system import System

MAX_BYTES = 50_000_000
MAX_ELEMENTS = 2_000_000


def read_open_psa(source: types.File | Sequence[types.File], *, top: str | None = None) -> System:
    """Read a fault tree from one Open-PSA file, or from several that make up one model.

    Parameters
    ----------
    source : path, bytes, open file or upload, or a list or tuple of them
        The files of the model, in any order. An `<include>` is never followed: list the files.
    top : str, optional
        The gate to solve, by its name or by a path such as "Tree.Component.Gate". It is needed
        when several gates are not used by any other.

    Returns
    -------
    System
        Events that depend on the mission time are solved with `unreliability(hours)`. A private
        event whose name another shares is named by its path. If events have no probability, the
        system has cut sets and path sets, and whatever needs more raises `MissingDataError`.

    Raises
    ------
    InputError
        If a file is at fault or holds something unsupported. The message names the file. A name
        that is not defined is an error, unless the model defines no basic event at all and the
        name could be one.
    TooLargeError
        If the files together are over 50 MB or 2 million elements.

    References
    ----------
    The Open-PSA Model Exchange Format, as SCRAM 0.16.2 reads it.

    Examples
    --------
    >>> tree = b'''<opsa-mef><define-fault-tree name="Supply"><define-gate name="Dark">
    ...     <and><basic-event name="grid"/><basic-event name="diesel"/></and>
    ... </define-gate></define-fault-tree></opsa-mef>'''
    >>> data = b'''<opsa-mef><model-data>
    ...     <define-basic-event name="grid"><float value="0.01"/></define-basic-event>
    ...     <define-basic-event name="diesel"><float value="0.05"/></define-basic-event>
    ... </model-data></opsa-mef>'''
    >>> [sorted(cut) for cut in read_open_psa(tree).cut_sets()]
    [['diesel', 'grid']]
    >>> round(read_open_psa([tree, data], top="Supply.Dark").unavailability(), 6)
    0.0005
    """
    gates = Gates(_model(source))
    if top is None:
        return gates.only_top()
    return gates.named(top)


def _model(source: Any) -> Model:
    files = _files(source)
    check_elements(files, MAX_ELEMENTS)
    return Model((name, parse((name, data))) for name, data in files)


def _file(source: Any) -> File:
    try:
        data, name = content(source, MAX_BYTES)
    except (TypeError, KeyError):
        raise InputError(
            f"{source!r:.60} is not a path, bytes, an open file or an upload."
        ) from None
    return name, data


def _files(sources: Any) -> list[File]:
    """Each file, with its place in the list added to a name that would not identify it."""
    if not isinstance(sources, list | tuple):
        return [_file(sources)]
    if not sources:
        raise InputError("source is empty; give at least one Open-PSA file.")
    files, size = [], 0
    for number, source in enumerate(sources, start=1):
        try:
            name, data = _file(source)
        except InputError as error:
            raise type(error)(f"file {number}: {error}") from None
        size += len(data)
        if size > MAX_BYTES:
            raise TooLargeError(
                f"file {number}: {name} takes the model over the limit of {MAX_BYTES // 10**6} MB."
            )
        files.append((name, data))
    uses = Counter(name for name, _ in files)
    for i, (name, data) in enumerate(files):
        if name == "the file":  # bytes have no name
            files[i] = f"file {i + 1}", data
        elif uses[name] > 1:
            files[i] = f"{name} (file {i + 1})", data
    return files
