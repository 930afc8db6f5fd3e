from simtwin.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

ATOM_CONDITION_DEAD: AtomCondition
ATOM_CONDITION_STUCK: AtomCondition
ATOM_CONDITION_UNSPECIFIED: AtomCondition
ATOM_CONDITION_WORKING: AtomCondition
DESCRIPTOR: _descriptor.FileDescriptor

class AtomFault(_message.Message):
    __slots__ = ["condition", "known", "layer", "phase_rad", "x", "y"]
    CONDITION_FIELD_NUMBER: _ClassVar[int]
    KNOWN_FIELD_NUMBER: _ClassVar[int]
    LAYER_FIELD_NUMBER: _ClassVar[int]
    PHASE_RAD_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    condition: AtomCondition
    known: bool
    layer: int
    phase_rad: float
    x: int
    y: int
    def __init__(self, layer: _Optional[int] = ..., x: _Optional[int] = ..., y: _Optional[int] = ..., condition: _Optional[_Union[AtomCondition, str]] = ..., phase_rad: _Optional[float] = ..., known: bool = ...) -> None: ...

class Calibration(_message.Message):
    __slots__ = ["atoms_x", "atoms_y", "format_version", "layers"]
    ATOMS_X_FIELD_NUMBER: _ClassVar[int]
    ATOMS_Y_FIELD_NUMBER: _ClassVar[int]
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    atoms_x: int
    atoms_y: int
    format_version: int
    layers: _containers.RepeatedCompositeFieldContainer[LayerCalibration]
    def __init__(self, format_version: _Optional[int] = ..., atoms_x: _Optional[int] = ..., atoms_y: _Optional[int] = ..., layers: _Optional[_Iterable[_Union[LayerCalibration, _Mapping]]] = ...) -> None: ...

class HardwareSettings(_message.Message):
    __slots__ = ["alignment_error_wavelengths", "bending_error_wavelengths", "calibration", "calibration_file", "dead_fraction", "faults", "faults_known", "gain_error_db", "layer_loss_db", "phase_error_rad", "spacing_error_fraction", "stuck_fraction", "switching_time_us"]
    ALIGNMENT_ERROR_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    BENDING_ERROR_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FILE_FIELD_NUMBER: _ClassVar[int]
    DEAD_FRACTION_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    FAULTS_KNOWN_FIELD_NUMBER: _ClassVar[int]
    GAIN_ERROR_DB_FIELD_NUMBER: _ClassVar[int]
    LAYER_LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    PHASE_ERROR_RAD_FIELD_NUMBER: _ClassVar[int]
    SPACING_ERROR_FRACTION_FIELD_NUMBER: _ClassVar[int]
    STUCK_FRACTION_FIELD_NUMBER: _ClassVar[int]
    SWITCHING_TIME_US_FIELD_NUMBER: _ClassVar[int]
    alignment_error_wavelengths: float
    bending_error_wavelengths: float
    calibration: Calibration
    calibration_file: str
    dead_fraction: float
    faults: _containers.RepeatedCompositeFieldContainer[AtomFault]
    faults_known: bool
    gain_error_db: float
    layer_loss_db: float
    phase_error_rad: float
    spacing_error_fraction: float
    stuck_fraction: float
    switching_time_us: float
    def __init__(self, layer_loss_db: _Optional[float] = ..., spacing_error_fraction: _Optional[float] = ..., alignment_error_wavelengths: _Optional[float] = ..., bending_error_wavelengths: _Optional[float] = ..., gain_error_db: _Optional[float] = ..., phase_error_rad: _Optional[float] = ..., stuck_fraction: _Optional[float] = ..., dead_fraction: _Optional[float] = ..., faults_known: bool = ..., faults: _Optional[_Iterable[_Union[AtomFault, _Mapping]]] = ..., switching_time_us: _Optional[float] = ..., calibration_file: _Optional[str] = ..., calibration: _Optional[_Union[Calibration, _Mapping]] = ...) -> None: ...

class LayerCalibration(_message.Message):
    __slots__ = ["gain_error_db", "gap_error_wavelengths", "phase_error_rad", "sag_wavelengths", "shift_x_wavelengths", "shift_y_wavelengths"]
    GAIN_ERROR_DB_FIELD_NUMBER: _ClassVar[int]
    GAP_ERROR_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    PHASE_ERROR_RAD_FIELD_NUMBER: _ClassVar[int]
    SAG_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    SHIFT_X_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    SHIFT_Y_WAVELENGTHS_FIELD_NUMBER: _ClassVar[int]
    gain_error_db: _containers.RepeatedScalarFieldContainer[float]
    gap_error_wavelengths: float
    phase_error_rad: _containers.RepeatedScalarFieldContainer[float]
    sag_wavelengths: float
    shift_x_wavelengths: float
    shift_y_wavelengths: float
    def __init__(self, gap_error_wavelengths: _Optional[float] = ..., shift_x_wavelengths: _Optional[float] = ..., shift_y_wavelengths: _Optional[float] = ..., sag_wavelengths: _Optional[float] = ..., gain_error_db: _Optional[_Iterable[float]] = ..., phase_error_rad: _Optional[_Iterable[float]] = ...) -> None: ...

class ProbeMeasurement(_message.Message):
    __slots__ = ["antenna", "configuration", "fields"]
    ANTENNA_FIELD_NUMBER: _ClassVar[int]
    CONFIGURATION_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    antenna: int
    configuration: _common_pb2.Configuration
    fields: _common_pb2.ComplexVector
    def __init__(self, configuration: _Optional[_Union[_common_pb2.Configuration, _Mapping]] = ..., antenna: _Optional[int] = ..., fields: _Optional[_Union[_common_pb2.ComplexVector, _Mapping]] = ...) -> None: ...

class ProbeMeasurements(_message.Message):
    __slots__ = ["measurements", "probes"]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    PROBES_FIELD_NUMBER: _ClassVar[int]
    measurements: _containers.RepeatedCompositeFieldContainer[ProbeMeasurement]
    probes: _containers.RepeatedCompositeFieldContainer[_common_pb2.Position]
    def __init__(self, probes: _Optional[_Iterable[_Union[_common_pb2.Position, _Mapping]]] = ..., measurements: _Optional[_Iterable[_Union[ProbeMeasurement, _Mapping]]] = ...) -> None: ...

class AtomCondition(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
