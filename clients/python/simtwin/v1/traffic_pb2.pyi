from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
LINK_MODEL_NR: LinkModel
LINK_MODEL_SHANNON: LinkModel
LINK_MODEL_UNSPECIFIED: LinkModel

class ExternalTraffic(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class FileTraffic(_message.Message):
    __slots__ = ["file_bytes", "mean_interval_s"]
    FILE_BYTES_FIELD_NUMBER: _ClassVar[int]
    MEAN_INTERVAL_S_FIELD_NUMBER: _ClassVar[int]
    file_bytes: int
    mean_interval_s: float
    def __init__(self, file_bytes: _Optional[int] = ..., mean_interval_s: _Optional[float] = ...) -> None: ...

class FullBuffer(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Kpis(_message.Message):
    __slots__ = ["arrived_bits", "bler", "deadlines_met", "delay_max_ms", "delay_mean_ms", "delay_p50_ms", "delay_p95_ms", "delay_p99_ms", "delivered_bits", "delivered_bps", "delivered_packets", "drop_rate", "dropped_bits", "guarantee_unmet", "handovers", "loss_rate", "no_traffic", "out_of_coverage_s", "ping_pongs", "power_share", "prb_usage", "queue_bits", "queue_delay_ms", "ue_throughput_bps"]
    ARRIVED_BITS_FIELD_NUMBER: _ClassVar[int]
    BLER_FIELD_NUMBER: _ClassVar[int]
    DEADLINES_MET_FIELD_NUMBER: _ClassVar[int]
    DELAY_MAX_MS_FIELD_NUMBER: _ClassVar[int]
    DELAY_MEAN_MS_FIELD_NUMBER: _ClassVar[int]
    DELAY_P50_MS_FIELD_NUMBER: _ClassVar[int]
    DELAY_P95_MS_FIELD_NUMBER: _ClassVar[int]
    DELAY_P99_MS_FIELD_NUMBER: _ClassVar[int]
    DELIVERED_BITS_FIELD_NUMBER: _ClassVar[int]
    DELIVERED_BPS_FIELD_NUMBER: _ClassVar[int]
    DELIVERED_PACKETS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_BITS_FIELD_NUMBER: _ClassVar[int]
    DROP_RATE_FIELD_NUMBER: _ClassVar[int]
    GUARANTEE_UNMET_FIELD_NUMBER: _ClassVar[int]
    HANDOVERS_FIELD_NUMBER: _ClassVar[int]
    LOSS_RATE_FIELD_NUMBER: _ClassVar[int]
    NO_TRAFFIC_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_COVERAGE_S_FIELD_NUMBER: _ClassVar[int]
    PING_PONGS_FIELD_NUMBER: _ClassVar[int]
    POWER_SHARE_FIELD_NUMBER: _ClassVar[int]
    PRB_USAGE_FIELD_NUMBER: _ClassVar[int]
    QUEUE_BITS_FIELD_NUMBER: _ClassVar[int]
    QUEUE_DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    UE_THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    arrived_bits: int
    bler: float
    deadlines_met: float
    delay_max_ms: float
    delay_mean_ms: float
    delay_p50_ms: float
    delay_p95_ms: float
    delay_p99_ms: float
    delivered_bits: int
    delivered_bps: float
    delivered_packets: int
    drop_rate: float
    dropped_bits: int
    guarantee_unmet: float
    handovers: int
    loss_rate: float
    no_traffic: bool
    out_of_coverage_s: float
    ping_pongs: int
    power_share: float
    prb_usage: float
    queue_bits: int
    queue_delay_ms: float
    ue_throughput_bps: float
    def __init__(self, arrived_bits: _Optional[int] = ..., delivered_bits: _Optional[int] = ..., dropped_bits: _Optional[int] = ..., queue_bits: _Optional[int] = ..., delivered_bps: _Optional[float] = ..., ue_throughput_bps: _Optional[float] = ..., queue_delay_ms: _Optional[float] = ..., delay_mean_ms: _Optional[float] = ..., delay_p50_ms: _Optional[float] = ..., delay_p95_ms: _Optional[float] = ..., delay_p99_ms: _Optional[float] = ..., delay_max_ms: _Optional[float] = ..., delivered_packets: _Optional[int] = ..., drop_rate: _Optional[float] = ..., loss_rate: _Optional[float] = ..., deadlines_met: _Optional[float] = ..., bler: _Optional[float] = ..., prb_usage: _Optional[float] = ..., power_share: _Optional[float] = ..., guarantee_unmet: _Optional[float] = ..., handovers: _Optional[int] = ..., ping_pongs: _Optional[int] = ..., out_of_coverage_s: _Optional[float] = ..., no_traffic: bool = ...) -> None: ...

class LinkSettings(_message.Message):
    __slots__ = ["harq_delay_ms", "max_transmissions", "mcs_table", "model", "subcarrier_spacing_khz", "target_bler"]
    HARQ_DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    MAX_TRANSMISSIONS_FIELD_NUMBER: _ClassVar[int]
    MCS_TABLE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIER_SPACING_KHZ_FIELD_NUMBER: _ClassVar[int]
    TARGET_BLER_FIELD_NUMBER: _ClassVar[int]
    harq_delay_ms: float
    max_transmissions: int
    mcs_table: int
    model: LinkModel
    subcarrier_spacing_khz: int
    target_bler: float
    def __init__(self, model: _Optional[_Union[LinkModel, str]] = ..., target_bler: _Optional[float] = ..., mcs_table: _Optional[int] = ..., subcarrier_spacing_khz: _Optional[int] = ..., harq_delay_ms: _Optional[float] = ..., max_transmissions: _Optional[int] = ...) -> None: ...

class PacketTrace(_message.Message):
    __slots__ = ["content", "file", "id", "loop", "size_bytes", "time_s"]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LOOP_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    file: str
    id: str
    loop: bool
    size_bytes: _containers.RepeatedScalarFieldContainer[int]
    time_s: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, file: _Optional[str] = ..., content: _Optional[bytes] = ..., id: _Optional[str] = ..., time_s: _Optional[_Iterable[float]] = ..., size_bytes: _Optional[_Iterable[int]] = ..., loop: bool = ...) -> None: ...

class Slice(_message.Message):
    __slots__ = ["name", "share"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    name: str
    share: float
    def __init__(self, name: _Optional[str] = ..., share: _Optional[float] = ...) -> None: ...

class SteadyTraffic(_message.Message):
    __slots__ = ["packet_bytes", "rate_mbps"]
    PACKET_BYTES_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    packet_bytes: int
    rate_mbps: float
    def __init__(self, rate_mbps: _Optional[float] = ..., packet_bytes: _Optional[int] = ...) -> None: ...

class Traffic(_message.Message):
    __slots__ = ["buffer_bytes", "constant", "deadline_ms", "external", "files", "full_buffer", "guaranteed_rate_mbps", "packets", "poisson", "slice", "video"]
    BUFFER_BYTES_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_FIELD_NUMBER: _ClassVar[int]
    DEADLINE_MS_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    FULL_BUFFER_FIELD_NUMBER: _ClassVar[int]
    GUARANTEED_RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    PACKETS_FIELD_NUMBER: _ClassVar[int]
    POISSON_FIELD_NUMBER: _ClassVar[int]
    SLICE_FIELD_NUMBER: _ClassVar[int]
    VIDEO_FIELD_NUMBER: _ClassVar[int]
    buffer_bytes: int
    constant: SteadyTraffic
    deadline_ms: float
    external: ExternalTraffic
    files: FileTraffic
    full_buffer: FullBuffer
    guaranteed_rate_mbps: float
    packets: PacketTrace
    poisson: SteadyTraffic
    slice: str
    video: VideoTraffic
    def __init__(self, full_buffer: _Optional[_Union[FullBuffer, _Mapping]] = ..., constant: _Optional[_Union[SteadyTraffic, _Mapping]] = ..., poisson: _Optional[_Union[SteadyTraffic, _Mapping]] = ..., files: _Optional[_Union[FileTraffic, _Mapping]] = ..., video: _Optional[_Union[VideoTraffic, _Mapping]] = ..., packets: _Optional[_Union[PacketTrace, _Mapping]] = ..., external: _Optional[_Union[ExternalTraffic, _Mapping]] = ..., deadline_ms: _Optional[float] = ..., buffer_bytes: _Optional[int] = ..., slice: _Optional[str] = ..., guaranteed_rate_mbps: _Optional[float] = ...) -> None: ...

class VideoTraffic(_message.Message):
    __slots__ = ["frame_rate_hz", "jitter_ms", "rate_mbps", "size_deviation"]
    FRAME_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    JITTER_MS_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    SIZE_DEVIATION_FIELD_NUMBER: _ClassVar[int]
    frame_rate_hz: float
    jitter_ms: float
    rate_mbps: float
    size_deviation: float
    def __init__(self, rate_mbps: _Optional[float] = ..., frame_rate_hz: _Optional[float] = ..., size_deviation: _Optional[float] = ..., jitter_ms: _Optional[float] = ...) -> None: ...

class LinkModel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
