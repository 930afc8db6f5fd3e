from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
METHOD_ANNEALED: Method
METHOD_CODEBOOK: Method
METHOD_GRADIENT: Method
METHOD_QUANTIZED: Method
METHOD_REFINEMENT: Method
METHOD_RELAXED: Method
METHOD_UNSPECIFIED: Method
METHOD_ZERO_FORCING: Method
OBJECTIVE_PROPORTIONAL_FAIR: Objective
OBJECTIVE_SUM_RATE: Objective
OBJECTIVE_UNSPECIFIED: Objective
POWER_ALLOCATION_EQUAL: PowerAllocation
POWER_ALLOCATION_OPTIMIZED: PowerAllocation
POWER_ALLOCATION_UNSPECIFIED: PowerAllocation
SCHEDULER_POLICY_MAX_RATE: SchedulerPolicy
SCHEDULER_POLICY_PROPORTIONAL_FAIR: SchedulerPolicy
SCHEDULER_POLICY_QUEUE_AWARE: SchedulerPolicy
SCHEDULER_POLICY_ROUND_ROBIN: SchedulerPolicy
SCHEDULER_POLICY_UNSPECIFIED: SchedulerPolicy

class OptimizerSettings(_message.Message):
    __slots__ = ["change_cost_bps_hz", "fairness_window_s", "method", "narrowband", "nulls", "objective", "power_allocation", "starts", "sweeps", "use_spare_time", "warm_start"]
    CHANGE_COST_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_WINDOW_S_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    NARROWBAND_FIELD_NUMBER: _ClassVar[int]
    NULLS_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    POWER_ALLOCATION_FIELD_NUMBER: _ClassVar[int]
    STARTS_FIELD_NUMBER: _ClassVar[int]
    SWEEPS_FIELD_NUMBER: _ClassVar[int]
    USE_SPARE_TIME_FIELD_NUMBER: _ClassVar[int]
    WARM_START_FIELD_NUMBER: _ClassVar[int]
    change_cost_bps_hz: float
    fairness_window_s: float
    method: Method
    narrowband: bool
    nulls: int
    objective: Objective
    power_allocation: PowerAllocation
    starts: int
    sweeps: int
    use_spare_time: bool
    warm_start: bool
    def __init__(self, method: _Optional[_Union[Method, str]] = ..., warm_start: bool = ..., sweeps: _Optional[int] = ..., objective: _Optional[_Union[Objective, str]] = ..., fairness_window_s: _Optional[float] = ..., change_cost_bps_hz: _Optional[float] = ..., power_allocation: _Optional[_Union[PowerAllocation, str]] = ..., starts: _Optional[int] = ..., use_spare_time: bool = ..., nulls: _Optional[int] = ..., narrowband: bool = ...) -> None: ...

class SchedulerSettings(_message.Message):
    __slots__ = ["candidates", "interval_blocks", "max_correlation", "policy"]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    MAX_CORRELATION_FIELD_NUMBER: _ClassVar[int]
    POLICY_FIELD_NUMBER: _ClassVar[int]
    candidates: int
    interval_blocks: int
    max_correlation: float
    policy: SchedulerPolicy
    def __init__(self, policy: _Optional[_Union[SchedulerPolicy, str]] = ..., candidates: _Optional[int] = ..., interval_blocks: _Optional[int] = ..., max_correlation: _Optional[float] = ...) -> None: ...

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Objective(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class PowerAllocation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class SchedulerPolicy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
