from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import hardware_pb2 as _hardware_pb2
from simtwin.v1 import optimizer_pb2 as _optimizer_pb2
from simtwin.v1 import traffic_pb2 as _traffic_pb2
from simtwin.v1 import user_pb2 as _user_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Command(_message.Message):
    __slots__ = ["add_user", "cell", "enqueue", "hand_over", "impose", "move_user", "release", "remove_user", "set_aim", "set_atom_faults", "set_blockage", "set_calibration", "set_cell", "set_optimizer", "set_power_budget", "set_scheduler", "set_slice", "set_traffic", "set_weight", "supply_channel"]
    ADD_USER_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    ENQUEUE_FIELD_NUMBER: _ClassVar[int]
    HAND_OVER_FIELD_NUMBER: _ClassVar[int]
    IMPOSE_FIELD_NUMBER: _ClassVar[int]
    MOVE_USER_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_USER_FIELD_NUMBER: _ClassVar[int]
    SET_AIM_FIELD_NUMBER: _ClassVar[int]
    SET_ATOM_FAULTS_FIELD_NUMBER: _ClassVar[int]
    SET_BLOCKAGE_FIELD_NUMBER: _ClassVar[int]
    SET_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    SET_CELL_FIELD_NUMBER: _ClassVar[int]
    SET_OPTIMIZER_FIELD_NUMBER: _ClassVar[int]
    SET_POWER_BUDGET_FIELD_NUMBER: _ClassVar[int]
    SET_SCHEDULER_FIELD_NUMBER: _ClassVar[int]
    SET_SLICE_FIELD_NUMBER: _ClassVar[int]
    SET_TRAFFIC_FIELD_NUMBER: _ClassVar[int]
    SET_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    add_user: _user_pb2.User
    cell: str
    enqueue: Enqueue
    hand_over: HandOver
    impose: Impose
    move_user: MoveUser
    release: Release
    remove_user: RemoveUser
    set_aim: SetAim
    set_atom_faults: SetAtomFaults
    set_blockage: SetBlockage
    set_calibration: _hardware_pb2.Calibration
    set_cell: SetCell
    set_optimizer: _optimizer_pb2.OptimizerSettings
    set_power_budget: SetPowerBudget
    set_scheduler: _optimizer_pb2.SchedulerSettings
    set_slice: _traffic_pb2.Slice
    set_traffic: SetTraffic
    set_weight: SetWeight
    supply_channel: SupplyChannel
    def __init__(self, add_user: _Optional[_Union[_user_pb2.User, _Mapping]] = ..., move_user: _Optional[_Union[MoveUser, _Mapping]] = ..., remove_user: _Optional[_Union[RemoveUser, _Mapping]] = ..., set_weight: _Optional[_Union[SetWeight, _Mapping]] = ..., set_power_budget: _Optional[_Union[SetPowerBudget, _Mapping]] = ..., set_optimizer: _Optional[_Union[_optimizer_pb2.OptimizerSettings, _Mapping]] = ..., set_scheduler: _Optional[_Union[_optimizer_pb2.SchedulerSettings, _Mapping]] = ..., supply_channel: _Optional[_Union[SupplyChannel, _Mapping]] = ..., impose: _Optional[_Union[Impose, _Mapping]] = ..., release: _Optional[_Union[Release, _Mapping]] = ..., set_blockage: _Optional[_Union[SetBlockage, _Mapping]] = ..., set_atom_faults: _Optional[_Union[SetAtomFaults, _Mapping]] = ..., set_calibration: _Optional[_Union[_hardware_pb2.Calibration, _Mapping]] = ..., set_aim: _Optional[_Union[SetAim, _Mapping]] = ..., set_traffic: _Optional[_Union[SetTraffic, _Mapping]] = ..., enqueue: _Optional[_Union[Enqueue, _Mapping]] = ..., set_slice: _Optional[_Union[_traffic_pb2.Slice, _Mapping]] = ..., hand_over: _Optional[_Union[HandOver, _Mapping]] = ..., set_cell: _Optional[_Union[SetCell, _Mapping]] = ..., cell: _Optional[str] = ...) -> None: ...

class Enqueue(_message.Message):
    __slots__ = ["id", "size_bytes"]
    ID_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    id: str
    size_bytes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, id: _Optional[str] = ..., size_bytes: _Optional[_Iterable[int]] = ...) -> None: ...

class HandOver(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class Impose(_message.Message):
    __slots__ = ["configuration", "powers"]
    CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    POWERS_FIELD_NUMBER: _ClassVar[int]
    configuration: _common_pb2.Configuration
    powers: _containers.RepeatedCompositeFieldContainer[UserPower]
    def __init__(self, configuration: _Optional[_Union[_common_pb2.Configuration, _Mapping]] = ..., powers: _Optional[_Iterable[_Union[UserPower, _Mapping]]] = ...) -> None: ...

class MoveUser(_message.Message):
    __slots__ = ["id", "motion", "position"]
    ID_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    id: str
    motion: _user_pb2.Motion
    position: _common_pb2.Position
    def __init__(self, id: _Optional[str] = ..., position: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., motion: _Optional[_Union[_user_pb2.Motion, _Mapping]] = ...) -> None: ...

class Release(_message.Message):
    __slots__ = ["phases", "powers"]
    PHASES_FIELD_NUMBER: _ClassVar[int]
    POWERS_FIELD_NUMBER: _ClassVar[int]
    phases: bool
    powers: bool
    def __init__(self, phases: bool = ..., powers: bool = ...) -> None: ...

class RemoveUser(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class SetAim(_message.Message):
    __slots__ = ["azimuth_deg", "downtilt_deg"]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    DOWNTILT_DEG_FIELD_NUMBER: _ClassVar[int]
    azimuth_deg: float
    downtilt_deg: float
    def __init__(self, azimuth_deg: _Optional[float] = ..., downtilt_deg: _Optional[float] = ...) -> None: ...

class SetAtomFaults(_message.Message):
    __slots__ = ["faults"]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    faults: _containers.RepeatedCompositeFieldContainer[_hardware_pb2.AtomFault]
    def __init__(self, faults: _Optional[_Iterable[_Union[_hardware_pb2.AtomFault, _Mapping]]] = ...) -> None: ...

class SetBlockage(_message.Message):
    __slots__ = ["duration_s", "id", "loss_db"]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    duration_s: float
    id: str
    loss_db: float
    def __init__(self, id: _Optional[str] = ..., loss_db: _Optional[float] = ..., duration_s: _Optional[float] = ...) -> None: ...

class SetCell(_message.Message):
    __slots__ = ["asleep", "offset_db"]
    ASLEEP_FIELD_NUMBER: _ClassVar[int]
    OFFSET_DB_FIELD_NUMBER: _ClassVar[int]
    asleep: bool
    offset_db: float
    def __init__(self, offset_db: _Optional[float] = ..., asleep: bool = ...) -> None: ...

class SetPowerBudget(_message.Message):
    __slots__ = ["power_dbm"]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    power_dbm: float
    def __init__(self, power_dbm: _Optional[float] = ...) -> None: ...

class SetTraffic(_message.Message):
    __slots__ = ["id", "traffic"]
    ID_FIELD_NUMBER: _ClassVar[int]
    TRAFFIC_FIELD_NUMBER: _ClassVar[int]
    id: str
    traffic: _traffic_pb2.Traffic
    def __init__(self, id: _Optional[str] = ..., traffic: _Optional[_Union[_traffic_pb2.Traffic, _Mapping]] = ...) -> None: ...

class SetWeight(_message.Message):
    __slots__ = ["id", "weight"]
    ID_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    id: str
    weight: float
    def __init__(self, id: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class SupplyChannel(_message.Message):
    __slots__ = ["channel", "id"]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    channel: _common_pb2.ComplexVector
    id: str
    def __init__(self, id: _Optional[str] = ..., channel: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ...) -> None: ...

class UserPower(_message.Message):
    __slots__ = ["antenna", "id", "power_w"]
    ANTENNA_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    POWER_W_FIELD_NUMBER: _ClassVar[int]
    antenna: int
    id: str
    power_w: float
    def __init__(self, id: _Optional[str] = ..., power_w: _Optional[float] = ..., antenna: _Optional[int] = ...) -> None: ...
