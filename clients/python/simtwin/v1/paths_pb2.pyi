from simtwin.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PathReceiver(_message.Message):
    __slots__ = ["arrival_azimuth_deg", "arrival_zenith_deg", "azimuth_deg", "delay_s", "doppler_hz", "gain_db", "id", "phase_rad", "point", "time_s", "transmitter", "x_m", "y_m", "z_m", "zenith_deg"]
    ARRIVAL_AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    ARRIVAL_ZENITH_DEG_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    DELAY_S_FIELD_NUMBER: _ClassVar[int]
    DOPPLER_HZ_FIELD_NUMBER: _ClassVar[int]
    GAIN_DB_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    PHASE_RAD_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    TRANSMITTER_FIELD_NUMBER: _ClassVar[int]
    X_M_FIELD_NUMBER: _ClassVar[int]
    Y_M_FIELD_NUMBER: _ClassVar[int]
    ZENITH_DEG_FIELD_NUMBER: _ClassVar[int]
    Z_M_FIELD_NUMBER: _ClassVar[int]
    arrival_azimuth_deg: _containers.RepeatedScalarFieldContainer[float]
    arrival_zenith_deg: _containers.RepeatedScalarFieldContainer[float]
    azimuth_deg: _containers.RepeatedScalarFieldContainer[float]
    delay_s: _containers.RepeatedScalarFieldContainer[float]
    doppler_hz: _containers.RepeatedScalarFieldContainer[float]
    gain_db: _containers.RepeatedScalarFieldContainer[float]
    id: str
    phase_rad: _containers.RepeatedScalarFieldContainer[float]
    point: _containers.RepeatedScalarFieldContainer[int]
    time_s: _containers.RepeatedScalarFieldContainer[float]
    transmitter: _containers.RepeatedScalarFieldContainer[int]
    x_m: _containers.RepeatedScalarFieldContainer[float]
    y_m: _containers.RepeatedScalarFieldContainer[float]
    z_m: _containers.RepeatedScalarFieldContainer[float]
    zenith_deg: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, id: _Optional[str] = ..., time_s: _Optional[_Iterable[float]] = ..., x_m: _Optional[_Iterable[float]] = ..., y_m: _Optional[_Iterable[float]] = ..., z_m: _Optional[_Iterable[float]] = ..., point: _Optional[_Iterable[int]] = ..., transmitter: _Optional[_Iterable[int]] = ..., delay_s: _Optional[_Iterable[float]] = ..., gain_db: _Optional[_Iterable[float]] = ..., phase_rad: _Optional[_Iterable[float]] = ..., azimuth_deg: _Optional[_Iterable[float]] = ..., zenith_deg: _Optional[_Iterable[float]] = ..., arrival_azimuth_deg: _Optional[_Iterable[float]] = ..., arrival_zenith_deg: _Optional[_Iterable[float]] = ..., doppler_hz: _Optional[_Iterable[float]] = ...) -> None: ...

class PathTransmitter(_message.Message):
    __slots__ = ["id", "position"]
    ID_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    id: str
    position: _common_pb2.Position
    def __init__(self, id: _Optional[str] = ..., position: _Optional[_Union[_common_pb2.Position, _Mapping]] = ...) -> None: ...

class TracedPaths(_message.Message):
    __slots__ = ["carrier_ghz", "receivers", "transmitters"]
    CARRIER_GHZ_FIELD_NUMBER: _ClassVar[int]
    RECEIVERS_FIELD_NUMBER: _ClassVar[int]
    TRANSMITTERS_FIELD_NUMBER: _ClassVar[int]
    carrier_ghz: float
    receivers: _containers.RepeatedCompositeFieldContainer[PathReceiver]
    transmitters: _containers.RepeatedCompositeFieldContainer[PathTransmitter]
    def __init__(self, transmitters: _Optional[_Iterable[_Union[PathTransmitter, _Mapping]]] = ..., receivers: _Optional[_Iterable[_Union[PathReceiver, _Mapping]]] = ..., carrier_ghz: _Optional[float] = ...) -> None: ...
