from simtwin.v1 import command_pb2 as _command_pb2
from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import frame_pb2 as _frame_pb2
from simtwin.v1 import hardware_pb2 as _hardware_pb2
from simtwin.v1 import scenario_pb2 as _scenario_pb2
from simtwin.v1 import subscription_pb2 as _subscription_pb2
from simtwin.v1 import twin_pb2 as _twin_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ApplyRequest(_message.Message):
    __slots__ = ["at_block", "commands", "expected_revision", "request_id", "twin_id"]
    AT_BLOCK_FIELD_NUMBER: _ClassVar[int]
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_REVISION_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    at_block: int
    commands: _containers.RepeatedCompositeFieldContainer[_command_pb2.Command]
    expected_revision: int
    request_id: str
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., commands: _Optional[_Iterable[_Union[_command_pb2.Command, _Mapping]]] = ..., at_block: _Optional[int] = ..., request_id: _Optional[str] = ..., expected_revision: _Optional[int] = ...) -> None: ...

class ApplyResponse(_message.Message):
    __slots__ = ["duplicate", "effective", "revision"]
    DUPLICATE_FIELD_NUMBER: _ClassVar[int]
    EFFECTIVE_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    duplicate: bool
    effective: _subscription_pb2.Cursor
    revision: int
    def __init__(self, effective: _Optional[_Union[_subscription_pb2.Cursor, _Mapping]] = ..., revision: _Optional[int] = ..., duplicate: bool = ...) -> None: ...

class CalibrateRequest(_message.Message):
    __slots__ = ["cell", "dry_run", "measurements", "twin_id"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    DRY_RUN_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    cell: str
    dry_run: bool
    measurements: _hardware_pb2.ProbeMeasurements
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., measurements: _Optional[_Union[_hardware_pb2.ProbeMeasurements, _Mapping]] = ..., dry_run: bool = ..., cell: _Optional[str] = ...) -> None: ...

class CalibrateResponse(_message.Message):
    __slots__ = ["applied", "calibration", "held_out_error_db", "uncalibrated_error_db", "warnings"]
    APPLIED_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    HELD_OUT_ERROR_DB_FIELD_NUMBER: _ClassVar[int]
    UNCALIBRATED_ERROR_DB_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    applied: ApplyResponse
    calibration: _hardware_pb2.Calibration
    held_out_error_db: float
    uncalibrated_error_db: float
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Problem]
    def __init__(self, calibration: _Optional[_Union[_hardware_pb2.Calibration, _Mapping]] = ..., held_out_error_db: _Optional[float] = ..., uncalibrated_error_db: _Optional[float] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Problem, _Mapping]]] = ..., applied: _Optional[_Union[ApplyResponse, _Mapping]] = ...) -> None: ...

class CheckScenarioRequest(_message.Message):
    __slots__ = ["attachments", "content", "example", "file_name", "preset"]
    class AttachmentsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: bytes
        def __init__(self, key: _Optional[str] = ..., value: _Optional[bytes] = ...) -> None: ...
    ATTACHMENTS_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    EXAMPLE_FIELD_NUMBER: _ClassVar[int]
    FILE_NAME_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    attachments: _containers.ScalarMap[str, bytes]
    content: bytes
    example: str
    file_name: str
    preset: _scenario_pb2.Preset
    def __init__(self, file_name: _Optional[str] = ..., content: _Optional[bytes] = ..., attachments: _Optional[_Mapping[str, bytes]] = ..., preset: _Optional[_Union[_scenario_pb2.Preset, str]] = ..., example: _Optional[str] = ...) -> None: ...

class CheckScenarioResponse(_message.Message):
    __slots__ = ["missing_files", "problems", "scenario"]
    MISSING_FILES_FIELD_NUMBER: _ClassVar[int]
    PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    missing_files: _containers.RepeatedScalarFieldContainer[str]
    problems: _containers.RepeatedCompositeFieldContainer[_common_pb2.Problem]
    scenario: _scenario_pb2.Scenario
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., problems: _Optional[_Iterable[_Union[_common_pb2.Problem, _Mapping]]] = ..., missing_files: _Optional[_Iterable[str]] = ...) -> None: ...

class ControlError(_message.Message):
    __slots__ = ["code", "message"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class ControlRequest(_message.Message):
    __slots__ = ["apply", "step"]
    APPLY_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    apply: ApplyRequest
    step: StepRequest
    def __init__(self, apply: _Optional[_Union[ApplyRequest, _Mapping]] = ..., step: _Optional[_Union[StepRequest, _Mapping]] = ...) -> None: ...

class ControlResponse(_message.Message):
    __slots__ = ["apply", "error", "step"]
    APPLY_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    apply: ApplyResponse
    error: ControlError
    step: StepResponse
    def __init__(self, apply: _Optional[_Union[ApplyResponse, _Mapping]] = ..., step: _Optional[_Union[StepResponse, _Mapping]] = ..., error: _Optional[_Union[ControlError, _Mapping]] = ...) -> None: ...

class CreateTwinRequest(_message.Message):
    __slots__ = ["clock", "fork_of", "scenario", "twin_id", "wait_for_subscriber"]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    FORK_OF_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    WAIT_FOR_SUBSCRIBER_FIELD_NUMBER: _ClassVar[int]
    clock: _twin_pb2.ClockState
    fork_of: str
    scenario: _scenario_pb2.Scenario
    twin_id: str
    wait_for_subscriber: bool
    def __init__(self, twin_id: _Optional[str] = ..., scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., fork_of: _Optional[str] = ..., clock: _Optional[_Union[_twin_pb2.ClockState, _Mapping]] = ..., wait_for_subscriber: bool = ...) -> None: ...

class CreateTwinResponse(_message.Message):
    __slots__ = ["twin"]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    twin: _twin_pb2.TwinInfo
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ...) -> None: ...

class DeleteTwinRequest(_message.Message):
    __slots__ = ["twin_id"]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ...) -> None: ...

class DeleteTwinResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class EvaluateRequest(_message.Message):
    __slots__ = ["cell", "configuration", "powers", "twin_id"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    POWERS_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    cell: str
    configuration: _common_pb2.Configuration
    powers: _containers.RepeatedCompositeFieldContainer[_command_pb2.UserPower]
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., configuration: _Optional[_Union[_common_pb2.Configuration, _Mapping]] = ..., powers: _Optional[_Iterable[_Union[_command_pb2.UserPower, _Mapping]]] = ..., cell: _Optional[str] = ...) -> None: ...

class EvaluateResponse(_message.Message):
    __slots__ = ["block", "planned_sum_rate_bps_hz", "sum_rate_bps_hz", "users"]
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    PLANNED_SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    SUM_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    block: int
    planned_sum_rate_bps_hz: float
    sum_rate_bps_hz: float
    users: _containers.RepeatedCompositeFieldContainer[_frame_pb2.UserFrame]
    def __init__(self, block: _Optional[int] = ..., sum_rate_bps_hz: _Optional[float] = ..., planned_sum_rate_bps_hz: _Optional[float] = ..., users: _Optional[_Iterable[_Union[_frame_pb2.UserFrame, _Mapping]]] = ...) -> None: ...

class GetCoverageRequest(_message.Message):
    __slots__ = ["center", "columns", "rows", "step_m", "twin_id"]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    STEP_M_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    center: _common_pb2.Position
    columns: int
    rows: int
    step_m: float
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., center: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., step_m: _Optional[float] = ..., columns: _Optional[int] = ..., rows: _Optional[int] = ...) -> None: ...

class GetCoverageResponse(_message.Message):
    __slots__ = ["best_cells", "snr_db"]
    BEST_CELLS_FIELD_NUMBER: _ClassVar[int]
    SNR_DB_FIELD_NUMBER: _ClassVar[int]
    best_cells: _containers.RepeatedScalarFieldContainer[int]
    snr_db: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, best_cells: _Optional[_Iterable[int]] = ..., snr_db: _Optional[_Iterable[float]] = ...) -> None: ...

class GetServerRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetServerResponse(_message.Message):
    __slots__ = ["can_control", "limits", "version"]
    CAN_CONTROL_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    can_control: bool
    limits: Limits
    version: str
    def __init__(self, version: _Optional[str] = ..., can_control: bool = ..., limits: _Optional[_Union[Limits, _Mapping]] = ...) -> None: ...

class GetTwinRequest(_message.Message):
    __slots__ = ["twin_id"]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ...) -> None: ...

class GetTwinResponse(_message.Message):
    __slots__ = ["twin"]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    twin: _twin_pb2.TwinInfo
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ...) -> None: ...

class Limits(_message.Message):
    __slots__ = ["blocks_per_step", "heartbeat_s", "history_bytes", "message_bytes", "queued_commands", "remembered_requests", "subscriber_wait_s", "subscribers", "twins", "work_per_block"]
    BLOCKS_PER_STEP_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_S_FIELD_NUMBER: _ClassVar[int]
    HISTORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_BYTES_FIELD_NUMBER: _ClassVar[int]
    QUEUED_COMMANDS_FIELD_NUMBER: _ClassVar[int]
    REMEMBERED_REQUESTS_FIELD_NUMBER: _ClassVar[int]
    SUBSCRIBERS_FIELD_NUMBER: _ClassVar[int]
    SUBSCRIBER_WAIT_S_FIELD_NUMBER: _ClassVar[int]
    TWINS_FIELD_NUMBER: _ClassVar[int]
    WORK_PER_BLOCK_FIELD_NUMBER: _ClassVar[int]
    blocks_per_step: int
    heartbeat_s: float
    history_bytes: int
    message_bytes: int
    queued_commands: int
    remembered_requests: int
    subscriber_wait_s: float
    subscribers: int
    twins: int
    work_per_block: float
    def __init__(self, twins: _Optional[int] = ..., subscribers: _Optional[int] = ..., message_bytes: _Optional[int] = ..., queued_commands: _Optional[int] = ..., blocks_per_step: _Optional[int] = ..., work_per_block: _Optional[float] = ..., history_bytes: _Optional[int] = ..., subscriber_wait_s: _Optional[float] = ..., heartbeat_s: _Optional[float] = ..., remembered_requests: _Optional[int] = ...) -> None: ...

class ListTwinsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListTwinsResponse(_message.Message):
    __slots__ = ["twins"]
    TWINS_FIELD_NUMBER: _ClassVar[int]
    twins: _containers.RepeatedCompositeFieldContainer[_twin_pb2.TwinInfo]
    def __init__(self, twins: _Optional[_Iterable[_Union[_twin_pb2.TwinInfo, _Mapping]]] = ...) -> None: ...

class MeasureStackRequest(_message.Message):
    __slots__ = ["cell", "configurations", "probes", "seed", "snr_db", "twin_id"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    CONFIGURATIONS_FIELD_NUMBER: _ClassVar[int]
    PROBES_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SNR_DB_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    cell: str
    configurations: int
    probes: _containers.RepeatedCompositeFieldContainer[_common_pb2.Position]
    seed: int
    snr_db: float
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., configurations: _Optional[int] = ..., probes: _Optional[_Iterable[_Union[_common_pb2.Position, _Mapping]]] = ..., snr_db: _Optional[float] = ..., seed: _Optional[int] = ..., cell: _Optional[str] = ...) -> None: ...

class MeasureStackResponse(_message.Message):
    __slots__ = ["measurements"]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    measurements: _hardware_pb2.ProbeMeasurements
    def __init__(self, measurements: _Optional[_Union[_hardware_pb2.ProbeMeasurements, _Mapping]] = ...) -> None: ...

class ResetRequest(_message.Message):
    __slots__ = ["request_id", "seed", "twin_id"]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    request_id: str
    seed: int
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., seed: _Optional[int] = ..., request_id: _Optional[str] = ...) -> None: ...

class ResetResponse(_message.Message):
    __slots__ = ["twin"]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    twin: _twin_pb2.TwinInfo
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ...) -> None: ...

class SeekRequest(_message.Message):
    __slots__ = ["time_s", "twin_id"]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    time_s: float
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., time_s: _Optional[float] = ...) -> None: ...

class SeekResponse(_message.Message):
    __slots__ = ["twin"]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    twin: _twin_pb2.TwinInfo
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ...) -> None: ...

class SetClockRequest(_message.Message):
    __slots__ = ["clock", "twin_id"]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    clock: _twin_pb2.ClockState
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., clock: _Optional[_Union[_twin_pb2.ClockState, _Mapping]] = ...) -> None: ...

class SetClockResponse(_message.Message):
    __slots__ = ["twin"]
    TWIN_FIELD_NUMBER: _ClassVar[int]
    twin: _twin_pb2.TwinInfo
    def __init__(self, twin: _Optional[_Union[_twin_pb2.TwinInfo, _Mapping]] = ...) -> None: ...

class StepRequest(_message.Message):
    __slots__ = ["blocks", "commands", "expected_revision", "include", "include_next_csi", "request_id", "twin_id"]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_REVISION_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_NEXT_CSI_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    TWIN_ID_FIELD_NUMBER: _ClassVar[int]
    blocks: int
    commands: _containers.RepeatedCompositeFieldContainer[_command_pb2.Command]
    expected_revision: int
    include: _containers.RepeatedScalarFieldContainer[_frame_pb2.FramePart]
    include_next_csi: bool
    request_id: str
    twin_id: str
    def __init__(self, twin_id: _Optional[str] = ..., commands: _Optional[_Iterable[_Union[_command_pb2.Command, _Mapping]]] = ..., blocks: _Optional[int] = ..., include: _Optional[_Iterable[_Union[_frame_pb2.FramePart, str]]] = ..., include_next_csi: bool = ..., request_id: _Optional[str] = ..., expected_revision: _Optional[int] = ...) -> None: ...

class StepResponse(_message.Message):
    __slots__ = ["duplicate", "finished", "frames", "next_csi", "revision"]
    DUPLICATE_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    NEXT_CSI_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    duplicate: bool
    finished: bool
    frames: _containers.RepeatedCompositeFieldContainer[_frame_pb2.Frame]
    next_csi: _frame_pb2.Csi
    revision: int
    def __init__(self, frames: _Optional[_Iterable[_Union[_frame_pb2.Frame, _Mapping]]] = ..., next_csi: _Optional[_Union[_frame_pb2.Csi, _Mapping]] = ..., revision: _Optional[int] = ..., finished: bool = ..., duplicate: bool = ...) -> None: ...
