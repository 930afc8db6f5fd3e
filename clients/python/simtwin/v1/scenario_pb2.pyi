from simtwin.v1 import command_pb2 as _command_pb2
from simtwin.v1 import common_pb2 as _common_pb2
from simtwin.v1 import hardware_pb2 as _hardware_pb2
from simtwin.v1 import network_pb2 as _network_pb2
from simtwin.v1 import optimizer_pb2 as _optimizer_pb2
from simtwin.v1 import paths_pb2 as _paths_pb2
from simtwin.v1 import trace_pb2 as _trace_pb2
from simtwin.v1 import traffic_pb2 as _traffic_pb2
from simtwin.v1 import user_pb2 as _user_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CHANNEL_MODEL_BLOCK: ChannelModel
CHANNEL_MODEL_CLARKE: ChannelModel
CHANNEL_MODEL_FILE: ChannelModel
CHANNEL_MODEL_FREE_SPACE: ChannelModel
CHANNEL_MODEL_PATHS: ChannelModel
CHANNEL_MODEL_TR38901: ChannelModel
CHANNEL_MODEL_UNSPECIFIED: ChannelModel
DESCRIPTOR: _descriptor.FileDescriptor
LINE_OF_SIGHT_ALWAYS: LineOfSight
LINE_OF_SIGHT_NEVER: LineOfSight
LINE_OF_SIGHT_RANDOM: LineOfSight
LINE_OF_SIGHT_UNSPECIFIED: LineOfSight
PRESET_INDOOR: Preset
PRESET_PAPER: Preset
PRESET_STREET: Preset
PRESET_UNSPECIFIED: Preset
PROPAGATION_ENVIRONMENT_INDOOR: PropagationEnvironment
PROPAGATION_ENVIRONMENT_UMA: PropagationEnvironment
PROPAGATION_ENVIRONMENT_UMI: PropagationEnvironment
PROPAGATION_ENVIRONMENT_UNSPECIFIED: PropagationEnvironment

class CellSettings(_message.Message):
    __slots__ = ["asleep", "azimuth_deg", "downtilt_deg", "hardware", "height_m", "id", "metasurface", "offset_db", "optimizer", "position", "radio", "scheduler"]
    ASLEEP_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    DOWNTILT_DEG_FIELD_NUMBER: _ClassVar[int]
    HARDWARE_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    METASURFACE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_DB_FIELD_NUMBER: _ClassVar[int]
    OPTIMIZER_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    SCHEDULER_FIELD_NUMBER: _ClassVar[int]
    asleep: bool
    azimuth_deg: float
    downtilt_deg: float
    hardware: _hardware_pb2.HardwareSettings
    height_m: float
    id: str
    metasurface: MetasurfaceSettings
    offset_db: float
    optimizer: _optimizer_pb2.OptimizerSettings
    position: _common_pb2.Position
    radio: RadioSettings
    scheduler: _optimizer_pb2.SchedulerSettings
    def __init__(self, id: _Optional[str] = ..., position: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., height_m: _Optional[float] = ..., azimuth_deg: _Optional[float] = ..., downtilt_deg: _Optional[float] = ..., offset_db: _Optional[float] = ..., asleep: bool = ..., radio: _Optional[_Union[RadioSettings, _Mapping]] = ..., metasurface: _Optional[_Union[MetasurfaceSettings, _Mapping]] = ..., optimizer: _Optional[_Union[_optimizer_pb2.OptimizerSettings, _Mapping]] = ..., scheduler: _Optional[_Union[_optimizer_pb2.SchedulerSettings, _Mapping]] = ..., hardware: _Optional[_Union[_hardware_pb2.HardwareSettings, _Mapping]] = ...) -> None: ...

class ChannelSettings(_message.Message):
    __slots__ = ["content", "environment", "file", "line_of_sight", "model", "path_loss_exponent", "paths", "reference_distance_m", "reference_gain_db", "rician_factor", "shadowing", "step_s", "traced_power_dbm", "transmitters", "user_height_m"]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    ENVIRONMENT_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    LINE_OF_SIGHT_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    PATH_LOSS_EXPONENT_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_GAIN_DB_FIELD_NUMBER: _ClassVar[int]
    RICIAN_FACTOR_FIELD_NUMBER: _ClassVar[int]
    SHADOWING_FIELD_NUMBER: _ClassVar[int]
    STEP_S_FIELD_NUMBER: _ClassVar[int]
    TRACED_POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    TRANSMITTERS_FIELD_NUMBER: _ClassVar[int]
    USER_HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    environment: PropagationEnvironment
    file: str
    line_of_sight: LineOfSight
    model: ChannelModel
    path_loss_exponent: float
    paths: _paths_pb2.TracedPaths
    reference_distance_m: float
    reference_gain_db: float
    rician_factor: float
    shadowing: bool
    step_s: float
    traced_power_dbm: float
    transmitters: _containers.RepeatedScalarFieldContainer[str]
    user_height_m: float
    def __init__(self, model: _Optional[_Union[ChannelModel, str]] = ..., file: _Optional[str] = ..., content: _Optional[bytes] = ..., path_loss_exponent: _Optional[float] = ..., reference_distance_m: _Optional[float] = ..., reference_gain_db: _Optional[float] = ..., rician_factor: _Optional[float] = ..., environment: _Optional[_Union[PropagationEnvironment, str]] = ..., line_of_sight: _Optional[_Union[LineOfSight, str]] = ..., shadowing: bool = ..., user_height_m: _Optional[float] = ..., paths: _Optional[_Union[_paths_pb2.TracedPaths, _Mapping]] = ..., transmitters: _Optional[_Iterable[str]] = ..., step_s: _Optional[float] = ..., traced_power_dbm: _Optional[float] = ...) -> None: ...

class ClockSettings(_message.Message):
    __slots__ = ["block_ms", "duration_s"]
    BLOCK_MS_FIELD_NUMBER: _ClassVar[int]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    block_ms: float
    duration_s: float
    def __init__(self, block_ms: _Optional[float] = ..., duration_s: _Optional[float] = ...) -> None: ...

class CsiSettings(_message.Message):
    __slots__ = ["delay_blocks", "pilots", "prediction"]
    DELAY_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    PILOTS_FIELD_NUMBER: _ClassVar[int]
    PREDICTION_FIELD_NUMBER: _ClassVar[int]
    delay_blocks: int
    pilots: PilotSettings
    prediction: bool
    def __init__(self, delay_blocks: _Optional[int] = ..., prediction: bool = ..., pilots: _Optional[_Union[PilotSettings, _Mapping]] = ...) -> None: ...

class Event(_message.Message):
    __slots__ = ["at_s", "command"]
    AT_S_FIELD_NUMBER: _ClassVar[int]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    at_s: float
    command: _command_pb2.Command
    def __init__(self, at_s: _Optional[float] = ..., command: _Optional[_Union[_command_pb2.Command, _Mapping]] = ...) -> None: ...

class Expectation(_message.Message):
    __slots__ = ["cell", "from_s", "kpi", "max", "max_mean_rate_bps_hz", "max_outage", "min", "min_mean_rate_bps_hz", "min_outage", "outage_below_bps_hz", "slice", "to_s", "user"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    FROM_S_FIELD_NUMBER: _ClassVar[int]
    KPI_FIELD_NUMBER: _ClassVar[int]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MAX_MEAN_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    MAX_OUTAGE_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    MIN_MEAN_RATE_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    MIN_OUTAGE_FIELD_NUMBER: _ClassVar[int]
    OUTAGE_BELOW_BPS_HZ_FIELD_NUMBER: _ClassVar[int]
    SLICE_FIELD_NUMBER: _ClassVar[int]
    TO_S_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    cell: str
    from_s: float
    kpi: str
    max: float
    max_mean_rate_bps_hz: float
    max_outage: float
    min: float
    min_mean_rate_bps_hz: float
    min_outage: float
    outage_below_bps_hz: float
    slice: str
    to_s: float
    user: str
    def __init__(self, user: _Optional[str] = ..., from_s: _Optional[float] = ..., to_s: _Optional[float] = ..., min_mean_rate_bps_hz: _Optional[float] = ..., max_mean_rate_bps_hz: _Optional[float] = ..., min_outage: _Optional[float] = ..., max_outage: _Optional[float] = ..., outage_below_bps_hz: _Optional[float] = ..., kpi: _Optional[str] = ..., slice: _Optional[str] = ..., min: _Optional[float] = ..., max: _Optional[float] = ..., cell: _Optional[str] = ...) -> None: ...

class MetasurfaceSettings(_message.Message):
    __slots__ = ["atom_size_wavelengths", "atom_spacing_wavelengths", "atoms_x", "atoms_y", "layers", "phase_bits", "thickness_wavelengths"]
    ATOMS_X_FIELD_NUMBER: _ClassVar[int]
    ATOMS_Y_FIELD_NUMBER: _ClassVar[int]
    ATOM_SIZE_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    ATOM_SPACING_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    PHASE_BITS_FIELD_NUMBER: _ClassVar[int]
    THICKNESS_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    atom_size_wavelengths: float
    atom_spacing_wavelengths: float
    atoms_x: int
    atoms_y: int
    layers: int
    phase_bits: int
    thickness_wavelengths: float
    def __init__(self, layers: _Optional[int] = ..., atoms_x: _Optional[int] = ..., atoms_y: _Optional[int] = ..., phase_bits: _Optional[int] = ..., thickness_wavelengths: _Optional[float] = ..., atom_spacing_wavelengths: _Optional[float] = ..., atom_size_wavelengths: _Optional[float] = ...) -> None: ...

class PilotSettings(_message.Message):
    __slots__ = ["power_dbm", "symbols_per_user"]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_PER_USER_FIELD_NUMBER: _ClassVar[int]
    power_dbm: float
    symbols_per_user: int
    def __init__(self, power_dbm: _Optional[float] = ..., symbols_per_user: _Optional[int] = ...) -> None: ...

class RadioSettings(_message.Message):
    __slots__ = ["antenna_gain_dbi", "antenna_spacing_wavelengths", "antennas", "azimuth_deg", "bandwidth_mhz", "carrier_ghz", "downtilt_deg", "height_m", "noise_dbm", "position", "power_dbm", "subbands", "user_gain_dbi"]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    ANTENNA_GAIN_DBI_FIELD_NUMBER: _ClassVar[int]
    ANTENNA_SPACING_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    BANDWIDTH_MHZ_FIELD_NUMBER: _ClassVar[int]
    CARRIER_GHZ_FIELD_NUMBER: _ClassVar[int]
    DOWNTILT_DEG_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    NOISE_DBM_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    SUBBANDS_FIELD_NUMBER: _ClassVar[int]
    USER_GAIN_DBI_FIELD_NUMBER: _ClassVar[int]
    antenna_gain_dbi: float
    antenna_spacing_wavelengths: float
    antennas: int
    azimuth_deg: float
    bandwidth_mhz: float
    carrier_ghz: float
    downtilt_deg: float
    height_m: float
    noise_dbm: float
    position: _common_pb2.Position
    power_dbm: float
    subbands: int
    user_gain_dbi: float
    def __init__(self, antennas: _Optional[int] = ..., power_dbm: _Optional[float] = ..., carrier_ghz: _Optional[float] = ..., antenna_gain_dbi: _Optional[float] = ..., noise_dbm: _Optional[float] = ..., bandwidth_mhz: _Optional[float] = ..., height_m: _Optional[float] = ..., antenna_spacing_wavelengths: _Optional[float] = ..., user_gain_dbi: _Optional[float] = ..., azimuth_deg: _Optional[float] = ..., downtilt_deg: _Optional[float] = ..., position: _Optional[_Union[_common_pb2.Position, _Mapping]] = ..., subbands: _Optional[int] = ...) -> None: ...

class ReferenceSettings(_message.Message):
    __slots__ = ["zero_forcing_antennas"]
    ZERO_FORCING_ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    zero_forcing_antennas: int
    def __init__(self, zero_forcing_antennas: _Optional[int] = ...) -> None: ...

class Scenario(_message.Message):
    __slots__ = ["cells", "channel", "clock", "crowds", "csi", "events", "expect", "handover", "hardware", "link", "metasurface", "name", "optimizer", "preset", "radio", "reference", "scheduler", "seed", "sites", "slices", "trace", "user_line", "users"]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    CROWDS_FIELD_NUMBER: _ClassVar[int]
    CSI_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    EXPECT_FIELD_NUMBER: _ClassVar[int]
    HANDOVER_FIELD_NUMBER: _ClassVar[int]
    HARDWARE_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    METASURFACE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OPTIMIZER_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    SCHEDULER_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SITES_FIELD_NUMBER: _ClassVar[int]
    SLICES_FIELD_NUMBER: _ClassVar[int]
    TRACE_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    USER_LINE_FIELD_NUMBER: _ClassVar[int]
    cells: _containers.RepeatedCompositeFieldContainer[CellSettings]
    channel: ChannelSettings
    clock: ClockSettings
    crowds: _containers.RepeatedCompositeFieldContainer[_user_pb2.Crowd]
    csi: CsiSettings
    events: _containers.RepeatedCompositeFieldContainer[Event]
    expect: _containers.RepeatedCompositeFieldContainer[Expectation]
    handover: _network_pb2.HandoverSettings
    hardware: _hardware_pb2.HardwareSettings
    link: _traffic_pb2.LinkSettings
    metasurface: MetasurfaceSettings
    name: str
    optimizer: _optimizer_pb2.OptimizerSettings
    preset: Preset
    radio: RadioSettings
    reference: ReferenceSettings
    scheduler: _optimizer_pb2.SchedulerSettings
    seed: int
    sites: _network_pb2.SiteLayout
    slices: _containers.RepeatedCompositeFieldContainer[_traffic_pb2.Slice]
    trace: _trace_pb2.Trace
    user_line: _user_pb2.UserLine
    users: _containers.RepeatedCompositeFieldContainer[_user_pb2.User]
    def __init__(self, name: _Optional[str] = ..., seed: _Optional[int] = ..., radio: _Optional[_Union[RadioSettings, _Mapping]] = ..., metasurface: _Optional[_Union[MetasurfaceSettings, _Mapping]] = ..., channel: _Optional[_Union[ChannelSettings, _Mapping]] = ..., clock: _Optional[_Union[ClockSettings, _Mapping]] = ..., optimizer: _Optional[_Union[_optimizer_pb2.OptimizerSettings, _Mapping]] = ..., scheduler: _Optional[_Union[_optimizer_pb2.SchedulerSettings, _Mapping]] = ..., csi: _Optional[_Union[CsiSettings, _Mapping]] = ..., hardware: _Optional[_Union[_hardware_pb2.HardwareSettings, _Mapping]] = ..., reference: _Optional[_Union[ReferenceSettings, _Mapping]] = ..., user_line: _Optional[_Union[_user_pb2.UserLine, _Mapping]] = ..., users: _Optional[_Iterable[_Union[_user_pb2.User, _Mapping]]] = ..., crowds: _Optional[_Iterable[_Union[_user_pb2.Crowd, _Mapping]]] = ..., trace: _Optional[_Union[_trace_pb2.Trace, _Mapping]] = ..., events: _Optional[_Iterable[_Union[Event, _Mapping]]] = ..., expect: _Optional[_Iterable[_Union[Expectation, _Mapping]]] = ..., preset: _Optional[_Union[Preset, str]] = ..., link: _Optional[_Union[_traffic_pb2.LinkSettings, _Mapping]] = ..., slices: _Optional[_Iterable[_Union[_traffic_pb2.Slice, _Mapping]]] = ..., cells: _Optional[_Iterable[_Union[CellSettings, _Mapping]]] = ..., sites: _Optional[_Union[_network_pb2.SiteLayout, _Mapping]] = ..., handover: _Optional[_Union[_network_pb2.HandoverSettings, _Mapping]] = ...) -> None: ...

class Preset(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ChannelModel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class PropagationEnvironment(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class LineOfSight(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
