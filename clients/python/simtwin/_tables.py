"""Messages as pandas tables. The columns follow from the protos, so a new field needs no change here."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

from . import v1
from ._arrays import to_array
from ._run import Run

if TYPE_CHECKING:
    import pandas

# What says where a row belongs, and so is repeated in the rows of its lists.
_KEYS = ("epoch", "block", "first_block", "time_s", "id", "name")
# Parts whose fields keep their own names, as they do in exports and expectations.
_UNPREFIXED = ("position", "kpis", "solver", "configuration")
_NUMBERS: dict[int, type] = {
    FieldDescriptor.CPPTYPE_BOOL: np.bool_,
    FieldDescriptor.CPPTYPE_DOUBLE: np.float64,
    FieldDescriptor.CPPTYPE_FLOAT: np.float64,
    FieldDescriptor.CPPTYPE_INT32: np.int64,
    FieldDescriptor.CPPTYPE_INT64: np.int64,
    FieldDescriptor.CPPTYPE_UINT32: np.int64,
    FieldDescriptor.CPPTYPE_UINT64: np.int64,  # Differences of unsigned counts would wrap round.
}


def to_dataframe(messages: Message | Iterable[Message], rows: str = "") -> "pandas.DataFrame":
    """Frames, windows or any other messages of one kind, with a column for each field and NaN where it is absent.

    rows: a list in each message, such as "users", "cells", "slices", "handovers" or "users.measurements". The table
        then has a row for each of its items, with the epoch, block and time. Default: a row for each message.
    """
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_dataframe needs pandas, which the extra simtwin[pandas] installs") from error

    items = _of_one_kind(messages)
    if not items:
        return pandas.DataFrame()
    descriptor: Descriptor = items[0].DESCRIPTOR
    columns: dict[str, Any] = {}
    owner = ""
    for name in rows.split(".") if rows else ():
        lists = {field.name: field for field in descriptor.fields if field.message_type and _is_repeated(field)}
        if name not in lists:
            raise ValueError(f"a {descriptor.name} has no list {name!r}; it has {', '.join(lists) or 'none'}")
        for key in descriptor.fields:
            if key.name in _KEYS:
                columns[owner if owner and key.name in ("id", "name") else key.name] = _values(key, items, False)
        counts = [len(getattr(item, name)) for item in items]
        columns = {key: np.repeat(values, counts) for key, values in columns.items()}
        items = [part for item in items for part in getattr(item, name)]
        descriptor, owner = lists[name].message_type, name.removesuffix("s")
    columns.update(_columns(descriptor, items, "", False))
    return pandas.DataFrame(columns)


def _of_one_kind(messages: Message | Iterable[Message]) -> list[Any]:
    if isinstance(messages, Run):
        raise TypeError("give the run's frames or its windows: to_dataframe(run.frames) or to_dataframe(run.windows)")
    items: list[Any] = []
    for message in [messages] if isinstance(messages, Message) else messages:
        if isinstance(message, v1.StepResponse):
            items += message.frames
        elif isinstance(message, v1.SubscribeResponse):
            items += [getattr(message, kind) for kind in ("frame", "window") if message.WhichOneof("kind") == kind]
        elif isinstance(message, Message):
            items.append(message)
        else:
            raise TypeError(f"to_dataframe takes messages, such as frames, and no {type(message).__name__}")
    if len(kinds := {type(item).__name__ for item in items}) > 1:
        raise ValueError(f"a table holds one kind of message, not {' and '.join(sorted(kinds))}")
    return items


def _columns(descriptor: Descriptor, items: Sequence[Any], prefix: str, may_lack: bool) -> Iterator[tuple[str, Any]]:
    """An item is None where the part that holds it is absent."""
    for field in descriptor.fields:
        if not field.message_type or (field.message_type.name == "ComplexVector" and not _is_repeated(field)):
            yield prefix + field.name, _values(field, items, may_lack)
        elif not _is_repeated(field):
            hides = any(name in descriptor.fields_by_name for name in field.message_type.fields_by_name)
            inner = prefix if field.name in _UNPREFIXED and not hides else f"{prefix}{field.name}_"
            yield from _columns(field.message_type, _read(field, items, True), inner, True)


def _values(field: FieldDescriptor, items: Sequence[Any], may_lack: bool) -> Any:
    """The type depends on the field alone, so that the tables of two runs can be joined."""
    values = _read(field, items, may_lack)
    number = _NUMBERS.get(field.cpp_type)
    if number and not _is_repeated(field):
        # NumPy takes None as NaN. Of the 64-bit numbers, only a seed can be too large for a signed one.
        dtype = np.float64 if may_lack or field.has_presence else np.uint64 if field.name == "seed" else number
        return np.array(values, dtype=dtype)
    convert = _converter(field, number)
    column = np.full(len(values), np.nan, dtype=object)
    for row, value in enumerate(values):
        if value is not None and value != "":
            column[row] = convert(value)
    return column


def _read(field: FieldDescriptor, items: Sequence[Any], may_lack: bool) -> list[Any]:
    name, get = field.name, attrgetter(field.name)
    if field.has_presence:
        return [get(item) if item is not None and item.HasField(name) else None for item in items]
    return [None if item is None else get(item) for item in items] if may_lack else list(map(get, items))


def _converter(field: FieldDescriptor, number: type | None) -> Callable[[Any], Any]:
    if field.message_type:
        return to_array
    if number:
        return lambda values: np.fromiter(values, number, len(values))
    if field.enum_type:
        prefix = re.sub("(?<!^)(?=[A-Z])", "_", field.enum_type.name).upper() + "_"
        names = {value.number: value.name.removeprefix(prefix).lower() for value in field.enum_type.values}
        if _is_repeated(field):
            return lambda values: [names.get(value, str(value)) for value in values]
        return lambda value: names.get(value, str(value)) if value else np.nan
    return list if _is_repeated(field) else lambda value: value


def _is_repeated(field: Any) -> bool:
    # Protobuf 7 has only the first, and 4 only the second.
    return bool(field.is_repeated if hasattr(field, "is_repeated") else field.label == field.LABEL_REPEATED)
