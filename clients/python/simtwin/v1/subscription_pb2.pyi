from simtwin.v1 import frame_pb2 as _frame_pb2
from simtwin.v1 import twin_pb2 as _twin_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DELIVERY_EVERY_FRAME: Delivery
DELIVERY_LATEST: Delivery
DELIVERY_UNSPECIFIED: Delivery
DESCRIPTOR: _descriptor.FileDescriptor
DISCONTINUITY_REASON_RESET: DiscontinuityReason
DISCONTINUITY_REASON_RESTORED: DiscontinuityReason
DISCONTINUITY_REASON_SEEK: DiscontinuityReason
DISCONTINUITY_REASON_UNSPECIFIED: DiscontinuityReason
END_REASON_DELETED: EndReason
END_REASON_FAILED: EndReason
END_REASON_FELL_BEHIND: EndReason
END_REASON_FINISHED: EndReason
END_REASON_UNAVAILABLE: EndReason
END_REASON_UNSPECIFIED: EndReason

class Cursor(_message.Message):
    __slots__ = ["block", "epoch"]
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    block: int
    epoch: int
    def __init__(self, epoch: _Optional[int] = ..., block: _Optional[int] = ...) -> None: ...

class Discontinuity(_message.Message):
    __slots__ = ["message", "next", "reason"]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    NEXT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    message: str
    next: Cursor
    reason: DiscontinuityReason
    def __init__(self, reason: _Optional[_Union[DiscontinuityReason, str]] = ..., next: _Optional[_Union[Cursor, _Mapping]] = ..., message: _Optional[str] = ...) -> None: ...

class Heartbeat(_message.Message):
    __slots__ = ["next"]
    NEXT_FIELD_NUMBER: _ClassVar[int]
    next: Cursor
    def __init__(self, next: _Optional[_Union[Cursor, _Mapping]] = ...) -> None: ...

class StreamEnd(_message.Message):
    __slots__ = ["message", "next", "reason"]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    NEXT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    message: str
    next: Cursor
    reason: EndReason
    def __init__(self, reason: _Optional[_Union[EndReason, str]] = ..., next: _Optional[_Union[Cursor, _Mapping]] = ..., message: _Optional[str] = ...) -> None: ...

class SubscribeRequest(_message.Message):
    __slots__ = ["cell_ids", "delivery", "every_nth_block", "include", "max_rate_hz", "omit_configuration", "omit_frames", "start", "triggers", "twin_id", "user_ids", "window"]
    CELL_IDS_FIELD_NUMBER: _ClassVar[int]
    DELIVERY_FIELD_NUMBER: _ClassVar[int]
    EVERY_NTH_BLOCK_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_FIELD_NUMBER: _ClassVar[int]
    MAX_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    OMIT_CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    OMIT_FRAMES_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    TRIGGERS_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    cell_ids: _containers.RepeatedScalarFieldContainer[str]
    delivery: Delivery
    every_nth_block: int
    include: _containers.RepeatedScalarFieldContainer[_frame_pb2.FramePart]
    max_rate_hz: float
    omit_configuration: bool
    omit_frames: bool
    start: Cursor
    triggers: _containers.RepeatedCompositeFieldContainer[Trigger]
    twin_id: str
    user_ids: _containers.RepeatedScalarFieldContainer[str]
    window: WindowOptions
    def __init__(self, twin_id: _Optional[str] = ..., delivery: _Optional[_Union[Delivery, str]] = ..., start: _Optional[_Union[Cursor, _Mapping]] = ..., user_ids: _Optional[_Iterable[str]] = ..., every_nth_block: _Optional[int] = ..., include: _Optional[_Iterable[_Union[_frame_pb2.FramePart, str]]] = ..., omit_configuration: bool = ..., omit_frames: bool = ..., window: _Optional[_Union[WindowOptions, _Mapping]] = ..., max_rate_hz: _Optional[float] = ..., triggers: _Optional[_Iterable[_Union[Trigger, _Mapping]]] = ..., cell_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class SubscribeResponse(_message.Message):
    __slots__ = ["discontinuity", "end", "frame", "heartbeat", "skipped_frames", "trigger", "twin", "window"]
    DISCONTINUITY_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FRAMES_FIELD_NUMBER: _ClassVar[int]
    TRIGGER_FIELD_NUMBER: _ClassVar[int]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    discontinuity: Discontinuity
    end: StreamEnd
    frame: _frame_pb2.Frame
    heartbeat: Heartbeat
    skipped_frames: int
    trigger: TriggerEvent
    twin: _twin_pb2.TwinInfo
    window: _frame_pb2.WindowStatistics
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ..., frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., window: _Optional[_Union[_frame_pb2.WindowStatistics, _Mapping]] = ..., discontinuity: _Optional[_Union[Discontinuity, _Mapping]] = ..., heartbeat: _Optional[_Union[Heartbeat, _Mapping]] = ..., end: _Optional[_Union[StreamEnd, _Mapping]] = ..., trigger: _Optional[_Union[TriggerEvent, _Mapping]] = ..., skipped_frames: _Optional[int] = ...) -> None: ...

class Trigger(_message.Message):
    __slots__ = ["above", "below", "cell", "for_s", "kpi", "slice", "user"]
    ABOVE_FIELD_NUMBER: _ClassVar[int]
    BELOW_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    FOR_S_FIELD_NUMBER: _ClassVar[int]
    KPI_FIELD_NUMBER: _ClassVar[int]
    SLICE_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    above: float
    below: float
    cell: str
    for_s: float
    kpi: str
    slice: str
    user: str
    def __init__(self, kpi: _Optional[str] = ..., user: _Optional[str] = ..., slice: _Optional[str] = ..., cell: _Optional[str] = ..., above: _Optional[float] = ..., below: _Optional[float] = ..., for_s: _Optional[float] = ...) -> None: ...

class TriggerEvent(_message.Message):
    __slots__ = ["fired", "index", "time_s", "value"]
    FIRED_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    fired: bool
    index: int
    time_s: float
    value: float
    def __init__(self, index: _Optional[int] = ..., fired: bool = ..., value: _Optional[float] = ..., time_s: _Optional[float] = ...) -> None: ...

class WindowOptions(_message.Message):
    __slots__ = ["blocks", "outage_below_bps_hz"]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    OUTAGE_BELOW_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    blocks: int
    outage_below_bps_hz: float
    def __init__(self, blocks: _Optional[int] = ..., outage_below_bps_hz: _Optional[float] = ...) -> None: ...

class Delivery(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class DiscontinuityReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class EndReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
