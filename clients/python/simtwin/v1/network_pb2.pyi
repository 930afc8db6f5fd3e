from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import trace_pb2 as _trace_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
HANDOVER_CAUSE_A3: HandoverCause
HANDOVER_CAUSE_COMMAND: HandoverCause
HANDOVER_CAUSE_SLEEP: HandoverCause
HANDOVER_CAUSE_UNSPECIFIED: HandoverCause

class CellMeasurement(_message.Message):
    __slots__ = ["cell", "rsrp_dbm"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    RSRP_DBM_FIELD_NUMBER: _ClassVar[int]
    cell: str
    rsrp_dbm: float
    def __init__(self, cell: _Optional[str] = ..., rsrp_dbm: _Optional[float] = ...) -> None: ...

class HandoverEvent(_message.Message):
    __slots__ = ["cause", "from_cell", "ping_pong", "to_cell", "user"]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    FROM_CELL_FIELD_NUMBER: _ClassVar[int]
    PING_PONG_FIELD_NUMBER: _ClassVar[int]
    TO_CELL_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    cause: HandoverCause
    from_cell: str
    ping_pong: bool
    to_cell: str
    user: str
    def __init__(self, user: _Optional[str] = ..., from_cell: _Optional[str] = ..., to_cell: _Optional[str] = ..., cause: _Optional[_Union[HandoverCause, str]] = ..., ping_pong: bool = ...) -> None: ...

class HandoverSettings(_message.Message):
    __slots__ = ["filter_ms", "hysteresis_db", "interruption_ms", "measurement_period_ms", "ping_pong_ms", "time_to_trigger_ms"]
    FILTER_MS_FIELD_NUMBER: _ClassVar[int]
    HYSTERESIS_DB_FIELD_NUMBER: _ClassVar[int]
    INTERRUPTION_MS_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENT_PERIOD_MS_FIELD_NUMBER: _ClassVar[int]
    PING_PONG_MS_FIELD_NUMBER: _ClassVar[int]
    TIME_TO_TRIGGER_MS_FIELD_NUMBER: _ClassVar[int]
    filter_ms: float
    hysteresis_db: float
    interruption_ms: float
    measurement_period_ms: float
    ping_pong_ms: float
    time_to_trigger_ms: float
    def __init__(self, hysteresis_db: _Optional[float] = ..., time_to_trigger_ms: _Optional[float] = ..., interruption_ms: _Optional[float] = ..., measurement_period_ms: _Optional[float] = ..., filter_ms: _Optional[float] = ..., ping_pong_ms: _Optional[float] = ...) -> None: ...

class SiteLayout(_message.Message):
    __slots__ = ["center", "content", "file", "origin_geo", "rings", "sectors", "spacing_m"]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_GEO_FIELD_NUMBER: _ClassVar[int]
    RINGS_FIELD_NUMBER: _ClassVar[int]
    SECTORS_FIELD_NUMBER: _ClassVar[int]
    SPACING_M_FIELD_NUMBER: _ClassVar[int]
    center: _common_pb2.Position
    content: bytes
    file: str
    origin_geo: _trace_pb2.GeoPosition
    rings: int
    sectors: int
    spacing_m: float
    def __init__(self, file: _Optional[str] = ..., content: _Optional[bytes] = ..., rings: _Optional[int] = ..., spacing_m: _Optional[float] = ..., sectors: _Optional[int] = ..., center: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., origin_geo: _Optional[_Union[_trace_pb2.GeoPosition, _Mapping]] = ...) -> None: ...

class HandoverCause(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
