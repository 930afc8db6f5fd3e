from simtwin.v1 import command_pb2 as _command_pb2
from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import network_pb2 as _network_pb2
from simtwin.v1 import traffic_pb2 as _traffic_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FRAME_PART_APERTURE_FIELDS: FramePart
FRAME_PART_CHANNELS: FramePart
FRAME_PART_COMMANDS: FramePart
FRAME_PART_MEASUREMENTS: FramePart
FRAME_PART_UNSPECIFIED: FramePart
SOLVE_OUTCOME_COMPLETE: SolveOutcome
SOLVE_OUTCOME_CUT_SHORT: SolveOutcome
SOLVE_OUTCOME_HELD: SolveOutcome
SOLVE_OUTCOME_IDLE: SolveOutcome
SOLVE_OUTCOME_IMPOSED: SolveOutcome
SOLVE_OUTCOME_UNSPECIFIED: SolveOutcome

class AppliedCommands(_message.Message):
    __slots__ = ["commands", "error", "request_id", "scripted"]
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SCRIPTED_FIELD_NUMBER: _ClassVar[int]
    commands: _containers.RepeatedCompositeFieldContainer[_command_pb2.Command]
    error: str
    request_id: str
    scripted: bool
    def __init__(self, commands: _Optional[_Iterable[_Union[_command_pb2.Command, _Mapping]]] = ..., request_id: _Optional[str] = ..., scripted: bool = ..., error: _Optional[str] = ...) -> None: ...

class CellFrame(_message.Message):
    __slots__ = ["changed_atoms", "configuration", "id", "planned_sum_rate_bps_hz", "protected_users", "solver", "sum_rate_bps_hz", "throughput_bps", "user_count"]
    CHANGED_ATOMS_FIELD_NUMBER: _ClassVar[int]
    CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    PLANNED_SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    PROTECTED_USERS_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    USER_COUNT_FIELD_NUMBER: _ClassVar[int]
    changed_atoms: int
    configuration: _common_pb2.Configuration
    id: str
    planned_sum_rate_bps_hz: float
    protected_users: _containers.RepeatedScalarFieldContainer[str]
    solver: SolverReport
    sum_rate_bps_hz: float
    throughput_bps: float
    user_count: int
    def __init__(self, id: _Optional[str] = ..., configuration: _Optional[_Union[_common_pb2.Configuration, _Mapping]] = ..., solver: _Optional[_Union[SolverReport, _Mapping]] = ..., sum_rate_bps_hz: _Optional[float] = ..., planned_sum_rate_bps_hz: _Optional[float] = ..., throughput_bps: _Optional[float] = ..., changed_atoms: _Optional[int] = ..., user_count: _Optional[int] = ..., protected_users: _Optional[_Iterable[str]] = ...) -> None: ...

class CellStatistics(_message.Message):
    __slots__ = ["id", "kpis", "mean_sum_rate_bps_hz", "mean_throughput_bps", "mean_users"]
    ID_FIELD_NUMBER: _ClassVar[int]
    KPIS_FIELD_NUMBER: _ClassVar[int]
    MEAN_SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    MEAN_THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    MEAN_USERS_FIELD_NUMBER: _ClassVar[int]
    id: str
    kpis: _traffic_pb2.Kpis
    mean_sum_rate_bps_hz: float
    mean_throughput_bps: float
    mean_users: float
    def __init__(self, id: _Optional[str] = ..., mean_users: _Optional[float] = ..., mean_sum_rate_bps_hz: _Optional[float] = ..., mean_throughput_bps: _Optional[float] = ..., kpis: _Optional[_Union[_traffic_pb2.Kpis, _Mapping]] = ...) -> None: ...

class Csi(_message.Message):
    __slots__ = ["block", "users"]
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    block: int
    users: _containers.RepeatedCompositeFieldContainer[UserCsi]
    def __init__(self, block: _Optional[int] = ..., users: _Optional[_Iterable[_Union[UserCsi, _Mapping]]] = ...) -> None: ...

class Distribution(_message.Message):
    __slots__ = ["max", "mean", "min", "p5", "p50", "p95"]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    P50_FIELD_NUMBER: _ClassVar[int]
    P5_FIELD_NUMBER: _ClassVar[int]
    P95_FIELD_NUMBER: _ClassVar[int]
    max: float
    mean: float
    min: float
    p5: float
    p50: float
    p95: float
    def __init__(self, mean: _Optional[float] = ..., min: _Optional[float] = ..., p5: _Optional[float] = ..., p50: _Optional[float] = ..., p95: _Optional[float] = ..., max: _Optional[float] = ...) -> None: ...

class Frame(_message.Message):
    __slots__ = ["abandoned_bits", "block", "cells", "changed_atoms", "commands", "configuration", "epoch", "handovers", "lag_us", "late", "planned_sum_rate_bps_hz", "revision", "solver", "sum_rate_bps_hz", "throughput_bps", "time_s", "users", "zero_forcing_rate_bps_hz"]
    ABANDONED_BITS_FIELD_NUMBER: _ClassVar[int]
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    CHANGED_ATOMS_FIELD_NUMBER: _ClassVar[int]
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    HANDOVERS_FIELD_NUMBER: _ClassVar[int]
    LAG_US_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    PLANNED_SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    ZERO_FORCING_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    abandoned_bits: int
    block: int
    cells: _containers.RepeatedCompositeFieldContainer[CellFrame]
    changed_atoms: int
    commands: _containers.RepeatedCompositeFieldContainer[AppliedCommands]
    configuration: _common_pb2.Configuration
    epoch: int
    handovers: _containers.RepeatedCompositeFieldContainer[_network_pb2.HandoverEvent]
    lag_us: float
    late: bool
    planned_sum_rate_bps_hz: float
    revision: int
    solver: SolverReport
    sum_rate_bps_hz: float
    throughput_bps: float
    time_s: float
    users: _containers.RepeatedCompositeFieldContainer[UserFrame]
    zero_forcing_rate_bps_hz: float
    def __init__(self, block: _Optional[int] = ..., time_s: _Optional[float] = ..., epoch: _Optional[int] = ..., revision: _Optional[int] = ..., late: bool = ..., lag_us: _Optional[float] = ..., sum_rate_bps_hz: _Optional[float] = ..., planned_sum_rate_bps_hz: _Optional[float] = ..., throughput_bps: _Optional[float] = ..., zero_forcing_rate_bps_hz: _Optional[float] = ..., configuration: _Optional[_Union[_common_pb2.Configuration, _Mapping]] = ..., changed_atoms: _Optional[int] = ..., users: _Optional[_Iterable[_Union[UserFrame, _Mapping]]] = ..., solver: _Optional[_Union[SolverReport, _Mapping]] = ..., commands: _Optional[_Iterable[_Union[AppliedCommands, _Mapping]]] = ..., abandoned_bits: _Optional[int] = ..., cells: _Optional[_Iterable[_Union[CellFrame, _Mapping]]] = ..., handovers: _Optional[_Iterable[_Union[_network_pb2.HandoverEvent, _Mapping]]] = ...) -> None: ...

class SliceStatistics(_message.Message):
    __slots__ = ["kpis", "name"]
    KPIS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    kpis: _traffic_pb2.Kpis
    name: str
    def __init__(self, name: _Optional[str] = ..., kpis: _Optional[_Union[_traffic_pb2.Kpis, _Mapping]] = ...) -> None: ...

class SolverReport(_message.Message):
    __slots__ = ["outcome", "solve_time_us", "sweep_budget", "sweeps"]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    SOLVE_TIME_US_FIELD_NUMBER: _ClassVar[int]
    SWEEPS_FIELD_NUMBER: _ClassVar[int]
    SWEEP_BUDGET_FIELD_NUMBER: _ClassVar[int]
    outcome: SolveOutcome
    solve_time_us: float
    sweep_budget: int
    sweeps: int
    def __init__(self, solve_time_us: _Optional[float] = ..., sweeps: _Optional[int] = ..., sweep_budget: _Optional[int] = ..., outcome: _Optional[_Union[SolveOutcome, str]] = ...) -> None: ...

class UserCsi(_message.Message):
    __slots__ = ["antenna", "cell", "channel", "id"]
    ANTENNA_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    antenna: int
    cell: str
    channel: _common_pb2.ComplexVector
    id: str
    def __init__(self, id: _Optional[str] = ..., antenna: _Optional[int] = ..., channel: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ..., cell: _Optional[str] = ...) -> None: ...

class UserFrame(_message.Message):
    __slots__ = ["antenna", "aperture_field", "arrived_bits", "believed_channel", "block_error", "burst_share", "cell", "channel", "deadlines_met", "deadlines_missed", "delays_us", "delivered_bits", "dropped_bits", "dropped_packets", "guarantee_unmet", "id", "interference_dbm", "interrupted", "line_of_sight", "lost_packets", "mcs", "measurements", "out_of_coverage", "path_loss_db", "planned_sinr_db", "position", "power_share", "power_w", "prb_usage", "queue_bits", "queue_delay_us", "rate_bps_hz", "sent_packets", "sinr_db", "slice", "subband_sinr_db", "throughput_bps", "weight"]
    ANTENNA_FIELD_NUMBER: _ClassVar[int]
    APERTURE_FIELD_FIELD_NUMBER: _ClassVar[int]
    ARRIVED_BITS_FIELD_NUMBER: _ClassVar[int]
    BELIEVED_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    BLOCK_ERROR_FIELD_NUMBER: _ClassVar[int]
    BURST_SHARE_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    DEADLINES_MET_FIELD_NUMBER: _ClassVar[int]
    DEADLINES_MISSED_FIELD_NUMBER: _ClassVar[int]
    DELAYS_US_FIELD_NUMBER: _ClassVar[int]
    DELIVERED_BITS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_BITS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_PACKETS_FIELD_NUMBER: _ClassVar[int]
    GUARANTEE_UNMET_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_DBM_FIELD_NUMBER: _ClassVar[int]
    INTERRUPTED_FIELD_NUMBER: _ClassVar[int]
    LINE_OF_SIGHT_FIELD_NUMBER: _ClassVar[int]
    LOST_PACKETS_FIELD_NUMBER: _ClassVar[int]
    MCS_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_COVERAGE_FIELD_NUMBER: _ClassVar[int]
    PATH_LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    PLANNED_SINR_DB_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    POWER_SHARE_FIELD_NUMBER: _ClassVar[int]
    POWER_W_FIELD_NUMBER: _ClassVar[int]
    PRB_USAGE_FIELD_NUMBER: _ClassVar[int]
    QUEUE_BITS_FIELD_NUMBER: _ClassVar[int]
    QUEUE_DELAY_US_FIELD_NUMBER: _ClassVar[int]
    RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    SENT_PACKETS_FIELD_NUMBER: _ClassVar[int]
    SINR_DB_FIELD_NUMBER: _ClassVar[int]
    SLICE_FIELD_NUMBER: _ClassVar[int]
    SUBBAND_SINR_DB_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    antenna: int
    aperture_field: _common_pb2.ComplexVector
    arrived_bits: int
    believed_channel: _common_pb2.ComplexVector
    block_error: bool
    burst_share: float
    cell: str
    channel: _common_pb2.ComplexVector
    deadlines_met: int
    deadlines_missed: int
    delays_us: _containers.RepeatedScalarFieldContainer[int]
    delivered_bits: int
    dropped_bits: int
    dropped_packets: int
    guarantee_unmet: bool
    id: str
    interference_dbm: float
    interrupted: bool
    line_of_sight: bool
    lost_packets: int
    mcs: int
    measurements: _containers.RepeatedCompositeFieldContainer[_network_pb2.CellMeasurement]
    out_of_coverage: bool
    path_loss_db: float
    planned_sinr_db: float
    position: _common_pb2.Position
    power_share: float
    power_w: float
    prb_usage: float
    queue_bits: int
    queue_delay_us: int
    rate_bps_hz: float
    sent_packets: int
    sinr_db: float
    slice: str
    subband_sinr_db: _containers.RepeatedScalarFieldContainer[float]
    throughput_bps: float
    weight: float
    def __init__(self, id: _Optional[str] = ..., position: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., antenna: _Optional[int] = ..., power_w: _Optional[float] = ..., sinr_db: _Optional[float] = ..., rate_bps_hz: _Optional[float] = ..., planned_sinr_db: _Optional[float] = ..., throughput_bps: _Optional[float] = ..., weight: _Optional[float] = ..., channel: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ..., believed_channel: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ..., aperture_field: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ..., path_loss_db: _Optional[float] = ..., line_of_sight: bool = ..., queue_bits: _Optional[int] = ..., arrived_bits: _Optional[int] = ..., delivered_bits: _Optional[int] = ..., dropped_bits: _Optional[int] = ..., mcs: _Optional[int] = ..., block_error: bool = ..., slice: _Optional[str] = ..., prb_usage: _Optional[float] = ..., burst_share: _Optional[float] = ..., delays_us: _Optional[_Iterable[int]] = ..., sent_packets: _Optional[int] = ..., queue_delay_us: _Optional[int] = ..., dropped_packets: _Optional[int] = ..., lost_packets: _Optional[int] = ..., deadlines_met: _Optional[int] = ..., deadlines_missed: _Optional[int] = ..., guarantee_unmet: bool = ..., power_share: _Optional[float] = ..., cell: _Optional[str] = ..., out_of_coverage: bool = ..., interrupted: bool = ..., interference_dbm: _Optional[float] = ..., measurements: _Optional[_Iterable[_Union[_network_pb2.CellMeasurement, _Mapping]]] = ..., subband_sinr_db: _Optional[_Iterable[float]] = ...) -> None: ...

class UserStatistics(_message.Message):
    __slots__ = ["blocks", "cell", "id", "kpis", "mean_planned_sinr_db", "mean_power_w", "mean_sinr_db", "outage", "powered_blocks", "rate_bps_hz", "slice"]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    KPIS_FIELD_NUMBER: _ClassVar[int]
    MEAN_PLANNED_SINR_DB_FIELD_NUMBER: _ClassVar[int]
    MEAN_POWER_W_FIELD_NUMBER: _ClassVar[int]
    MEAN_SINR_DB_FIELD_NUMBER: _ClassVar[int]
    OUTAGE_FIELD_NUMBER: _ClassVar[int]
    POWERED_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    SLICE_FIELD_NUMBER: _ClassVar[int]
    blocks: int
    cell: str
    id: str
    kpis: _traffic_pb2.Kpis
    mean_planned_sinr_db: float
    mean_power_w: float
    mean_sinr_db: float
    outage: float
    powered_blocks: int
    rate_bps_hz: Distribution
    slice: str
    def __init__(self, id: _Optional[str] = ..., blocks: _Optional[int] = ..., powered_blocks: _Optional[int] = ..., rate_bps_hz: _Optional[_Union[Distribution, _Mapping]] = ..., outage: _Optional[float] = ..., mean_power_w: _Optional[float] = ..., mean_sinr_db: _Optional[float] = ..., mean_planned_sinr_db: _Optional[float] = ..., kpis: _Optional[_Union[_traffic_pb2.Kpis, _Mapping]] = ..., slice: _Optional[str] = ..., cell: _Optional[str] = ...) -> None: ...

class WindowStatistics(_message.Message):
    __slots__ = ["blocks", "cells", "cut_short_blocks", "epoch", "fairness", "first_block", "held_blocks", "kpis", "late_blocks", "mean_changed_atoms", "mean_planned_sum_rate_bps_hz", "mean_sweeps", "mean_throughput_bps", "mean_zero_forcing_rate_bps_hz", "slices", "solve_time_us", "sum_rate_bps_hz", "time_s", "users"]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    CUT_SHORT_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    FIRST_BLOCK_FIELD_NUMBER: _ClassVar[int]
    HELD_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    KPIS_FIELD_NUMBER: _ClassVar[int]
    LATE_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    MEAN_CHANGED_ATOMS_FIELD_NUMBER: _ClassVar[int]
    MEAN_PLANNED_SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    MEAN_SWEEPS_FIELD_NUMBER: _ClassVar[int]
    MEAN_THROUGHPUT_BPS_FIELD_NUMBER: _ClassVar[int]
    MEAN_ZERO_FORCING_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    SLICES_FIELD_NUMBER: _ClassVar[int]
    SOLVE_TIME_US_FIELD_NUMBER: _ClassVar[int]
    SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    blocks: int
    cells: _containers.RepeatedCompositeFieldContainer[CellStatistics]
    cut_short_blocks: int
    epoch: int
    fairness: float
    first_block: int
    held_blocks: int
    kpis: _traffic_pb2.Kpis
    late_blocks: int
    mean_changed_atoms: float
    mean_planned_sum_rate_bps_hz: float
    mean_sweeps: float
    mean_throughput_bps: float
    mean_zero_forcing_rate_bps_hz: float
    slices: _containers.RepeatedCompositeFieldContainer[SliceStatistics]
    solve_time_us: Distribution
    sum_rate_bps_hz: Distribution
    time_s: float
    users: _containers.RepeatedCompositeFieldContainer[UserStatistics]
    def __init__(self, epoch: _Optional[int] = ..., first_block: _Optional[int] = ..., blocks: _Optional[int] = ..., time_s: _Optional[float] = ..., sum_rate_bps_hz: _Optional[_Union[Distribution, _Mapping]] = ..., solve_time_us: _Optional[_Union[Distribution, _Mapping]] = ..., mean_planned_sum_rate_bps_hz: _Optional[float] = ..., mean_zero_forcing_rate_bps_hz: _Optional[float] = ..., fairness: _Optional[float] = ..., late_blocks: _Optional[int] = ..., cut_short_blocks: _Optional[int] = ..., held_blocks: _Optional[int] = ..., users: _Optional[_Iterable[_Union[UserStatistics, _Mapping]]] = ..., mean_throughput_bps: _Optional[float] = ..., mean_changed_atoms: _Optional[float] = ..., mean_sweeps: _Optional[float] = ..., kpis: _Optional[_Union[_traffic_pb2.Kpis, _Mapping]] = ..., slices: _Optional[_Iterable[_Union[SliceStatistics, _Mapping]]] = ..., cells: _Optional[_Iterable[_Union[CellStatistics, _Mapping]]] = ...) -> None: ...

class FramePart(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class SolveOutcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
