from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import hardware_pb2 as _hardware_pb2
from simtwin.v1 import optimizer_pb2 as _optimizer_pb2
from simtwin.v1 import scenario_pb2 as _scenario_pb2
from simtwin.v1 import traffic_pb2 as _traffic_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CLOCK_MODE_LOCKSTEP: ClockMode
CLOCK_MODE_REAL_TIME: ClockMode
CLOCK_MODE_UNPACED: ClockMode
CLOCK_MODE_UNSPECIFIED: ClockMode
DESCRIPTOR: _descriptor.FileDescriptor
TWIN_STATUS_FAILED: TwinStatus
TWIN_STATUS_FINISHED: TwinStatus
TWIN_STATUS_PAUSED: TwinStatus
TWIN_STATUS_RUNNING: TwinStatus
TWIN_STATUS_UNSPECIFIED: TwinStatus
TWIN_STATUS_WAITING: TwinStatus

class ClockState(_message.Message):
    __slots__ = ["mode", "paused", "speed"]
    MODE_FIELD_NUMBER: _ClassVar[int]
    PAUSED_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    mode: ClockMode
    paused: bool
    speed: float
    def __init__(self, mode: _Optional[_Union[ClockMode, str]] = ..., paused: bool = ..., speed: _Optional[float] = ...) -> None: ...

class LiveCellSettings(_message.Message):
    __slots__ = ["asleep", "azimuth_deg", "calibrated", "downtilt_deg", "faults", "id", "offset_db", "optimizer", "phases_imposed", "power_dbm", "powers_imposed", "scheduler"]
    ASLEEP_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    CALIBRATED_FIELD_NUMBER: _ClassVar[int]
    DOWNTILT_DEG_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    OFFSET_DB_FIELD_NUMBER: _ClassVar[int]
    OPTIMIZER_FIELD_NUMBER: _ClassVar[int]
    PHASES_IMPOSED_FIELD_NUMBER: _ClassVar[int]
    POWERS_IMPOSED_FIELD_NUMBER: _ClassVar[int]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    SCHEDULER_FIELD_NUMBER: _ClassVar[int]
    asleep: bool
    azimuth_deg: float
    calibrated: bool
    downtilt_deg: float
    faults: _containers.RepeatedCompositeFieldContainer[_hardware_pb2.AtomFault]
    id: str
    offset_db: float
    optimizer: _optimizer_pb2.OptimizerSettings
    phases_imposed: bool
    power_dbm: float
    powers_imposed: bool
    scheduler: _optimizer_pb2.SchedulerSettings
    def __init__(self, id: _Optional[str] = ..., power_dbm: _Optional[float] = ..., optimizer: _Optional[_Union[_optimizer_pb2.OptimizerSettings, _Mapping]] = ..., scheduler: _Optional[_Union[_optimizer_pb2.SchedulerSettings, _Mapping]] = ..., phases_imposed: bool = ..., powers_imposed: bool = ..., faults: _Optional[_Iterable[_Union[_hardware_pb2.AtomFault, _Mapping]]] = ..., calibrated: bool = ..., azimuth_deg: _Optional[float] = ..., downtilt_deg: _Optional[float] = ..., offset_db: _Optional[float] = ..., asleep: bool = ...) -> None: ...

class LiveSettings(_message.Message):
    __slots__ = ["azimuth_deg", "calibrated", "carries_traffic", "cells", "downtilt_deg", "faults", "optimizer", "phases_imposed", "power_dbm", "powers_imposed", "scheduler", "seed", "slices"]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    CALIBRATED_FIELD_NUMBER: _ClassVar[int]
    CARRIES_TRAFFIC_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    DOWNTILT_DEG_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    OPTIMIZER_FIELD_NUMBER: _ClassVar[int]
    PHASES_IMPOSED_FIELD_NUMBER: _ClassVar[int]
    POWERS_IMPOSED_FIELD_NUMBER: _ClassVar[int]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    SCHEDULER_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SLICES_FIELD_NUMBER: _ClassVar[int]
    azimuth_deg: float
    calibrated: bool
    carries_traffic: bool
    cells: _containers.RepeatedCompositeFieldContainer[LiveCellSettings]
    downtilt_deg: float
    faults: _containers.RepeatedCompositeFieldContainer[_hardware_pb2.AtomFault]
    optimizer: _optimizer_pb2.OptimizerSettings
    phases_imposed: bool
    power_dbm: float
    powers_imposed: bool
    scheduler: _optimizer_pb2.SchedulerSettings
    seed: int
    slices: _containers.RepeatedCompositeFieldContainer[_traffic_pb2.Slice]
    def __init__(self, seed: _Optional[int] = ..., power_dbm: _Optional[float] = ..., optimizer: _Optional[_Union[_optimizer_pb2.OptimizerSettings, _Mapping]] = ..., scheduler: _Optional[_Union[_optimizer_pb2.SchedulerSettings, _Mapping]] = ..., phases_imposed: bool = ..., powers_imposed: bool = ..., faults: _Optional[_Iterable[_Union[_hardware_pb2.AtomFault, _Mapping]]] = ..., calibrated: bool = ..., azimuth_deg: _Optional[float] = ..., downtilt_deg: _Optional[float] = ..., carries_traffic: bool = ..., slices: _Optional[_Iterable[_Union[_traffic_pb2.Slice, _Mapping]]] = ..., cells: _Optional[_Iterable[_Union[LiveCellSettings, _Mapping]]] = ...) -> None: ...

class ReplayInfo(_message.Message):
    __slots__ = ["end_s", "start_s"]
    END_S_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    end_s: float
    start_s: float
    def __init__(self, start_s: _Optional[float] = ..., end_s: _Optional[float] = ...) -> None: ...

class TwinInfo(_message.Message):
    __slots__ = ["cell_count", "clock", "epoch", "failure", "id", "next_block", "oldest_block", "omitted_fields", "replay", "revision", "scenario", "settings", "status", "user_count", "warnings"]
    CELL_COUNT_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    NEXT_BLOCK_FIELD_NUMBER: _ClassVar[int]
    OLDEST_BLOCK_FIELD_NUMBER: _ClassVar[int]
    OMITTED_FIELDS_FIELD_NUMBER: _ClassVar[int]
    REPLAY_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    USER_COUNT_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    cell_count: int
    clock: ClockState
    epoch: int
    failure: str
    id: str
    next_block: int
    oldest_block: int
    omitted_fields: _containers.RepeatedScalarFieldContainer[str]
    replay: ReplayInfo
    revision: int
    scenario: _scenario_pb2.Scenario
    settings: LiveSettings
    status: TwinStatus
    user_count: int
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Problem]
    def __init__(self, id: _Optional[str] = ..., scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., settings: _Optional[_Union[LiveSettings, _Mapping]] = ..., clock: _Optional[_Union[ClockState, _Mapping]] = ..., status: _Optional[_Union[TwinStatus, str]] = ..., failure: _Optional[str] = ..., epoch: _Optional[int] = ..., next_block: _Optional[int] = ..., oldest_block: _Optional[int] = ..., revision: _Optional[int] = ..., user_count: _Optional[int] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Problem, _Mapping]]] = ..., replay: _Optional[_Union[ReplayInfo, _Mapping]] = ..., omitted_fields: _Optional[_Iterable[str]] = ..., cell_count: _Optional[int] = ...) -> None: ...

class ClockMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class TwinStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
