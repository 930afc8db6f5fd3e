using Google.Protobuf.Reflection;
using Twin.Formats.Packets;
using Twin.Formats.Paths;
using static Twin.Scenarios.Model.ScenarioLimits;

namespace Twin.Scenarios.Model;

/// <summary>A closed interval, which NaN is never in.</summary>
internal readonly record struct Bounds(double Min, double Max)
{
    public static Bounds Finite { get; } = new(double.MinValue, double.MaxValue);

    public bool Contains(double value) => value >= Min && value <= Max;

    public override string ToString() => this == Finite ? "a finite number" : $"from {Min:0.######} to {Max:0.######}";
}

/// <summary>The range of every number in scenarios and commands, for validation and for the JSON Schema.</summary>
internal static class FieldRanges
{
    private static readonly Bounds Coordinate = new(-CoordinateM, CoordinateM);
    private static readonly Bounds Time = new(0, TimeS);
    private static readonly Bounds Speed = new(0, SpeedMps);
    private static readonly Bounds TravelSpeed = new(0.001, SpeedMps);
    private static readonly Bounds PowerDbm = new(-100, 80);
    private static readonly Bounds Spacing = new(0.1, 10);
    private static readonly Bounds Share = new(0, 1);
    private static readonly Bounds Weight = new(0, 1e6);
    private static readonly Bounds Rate = new(0, 1e6);
    private static readonly Bounds RateMbps = new(1e-6, 1e6);
    private static readonly Bounds PacketBytes = new(1, PacketTable.MaxPacketBytes);
    private static readonly Bounds Phase = new(-1e6, 1e6);
    private static readonly Bounds Azimuth = new(-360, 360);
    private static readonly Bounds Downtilt = new(-90, 90);
    private static readonly Bounds Height = new(0, 1e6);
    private static readonly Bounds Offset = new(-100, 100);
    private static readonly Bounds HandoverMs = new(0, 1e6);

    private static readonly Dictionary<(string Message, string Field), Bounds> ByName = new (string, string, Bounds)[]
    {
        ("RadioSettings", "antennas", new(1, Antennas)),
        ("RadioSettings", "power_dbm", PowerDbm),
        ("RadioSettings", "carrier_ghz", new(0.1, 3000)),
        ("RadioSettings", "antenna_gain_dbi user_gain_dbi", new(-50, 60)),
        ("RadioSettings", "subbands", new(1, Subbands)),
        ("RadioSettings", "noise_dbm", new(-200, 30)),
        ("RadioSettings", "bandwidth_mhz", new(0.001, 100_000)),
        ("RadioSettings", "height_m", Height),
        ("RadioSettings", "azimuth_deg", Azimuth),
        ("RadioSettings", "downtilt_deg", Downtilt),
        ("RadioSettings", "antenna_spacing_wavelengths", Spacing),
        ("MetasurfaceSettings", "layers", new(1, Layers)),
        ("MetasurfaceSettings", "atoms_x atoms_y", new(1, AtomsPerSide)),
        ("MetasurfaceSettings", "phase_bits", new(0, 8)),
        ("MetasurfaceSettings", "thickness_wavelengths", new(MinLayerGapWavelengths, Layers * MaxLayerGapWavelengths)),
        ("MetasurfaceSettings", "atom_spacing_wavelengths", Spacing),
        ("MetasurfaceSettings", "atom_size_wavelengths", new(0.01, Spacing.Max)),
        ("ChannelSettings", "path_loss_exponent", new(0, 10)),
        ("ChannelSettings", "reference_distance_m", new(0.01, 1e4)),
        ("ChannelSettings", "reference_gain_db", new(-200, 30)),
        ("ChannelSettings", "rician_factor", new(0, 1e9)),
        ("ChannelSettings", "user_height_m", new(0, 1000)),
        ("ChannelSettings", "step_s", new(0, 1e6)),
        ("ChannelSettings", "traced_power_dbm", new(-100, 100)),
        ("TracedPaths", "carrier_ghz", new(PathLimits.MinCarrierGhz, PathLimits.MaxCarrierGhz)),
        ("PathReceiver", "time_s", Time),
        ("PathReceiver", "x_m y_m z_m", Coordinate),
        ("PathReceiver", "point", new(0, PathLimits.Points - 1)),
        ("PathReceiver", "transmitter", new(0, PathLimits.Transmitters - 1)),
        ("PathReceiver", "delay_s", new(0, PathLimits.MaxDelayS)),
        ("PathReceiver", "gain_db", new(PathLimits.MinGainDb, 0)),
        ("PathReceiver", "phase_rad", Phase),
        ("PathReceiver", "azimuth_deg arrival_azimuth_deg", Azimuth),
        ("PathReceiver", "zenith_deg arrival_zenith_deg", new(0, 180)),
        ("PathReceiver", "doppler_hz", new(-PathLimits.MaxDopplerHz, PathLimits.MaxDopplerHz)),
        ("ClockSettings", "block_ms", new(0.01, 60_000)),
        ("ClockSettings", "duration_s", Time),
        ("OptimizerSettings", "sweeps", new(0, Sweeps)),
        ("OptimizerSettings", "fairness_window_s", new(1e-5, 1e6)),
        ("OptimizerSettings", "change_cost_bps_hz", new(0, 1000)),
        ("OptimizerSettings", "starts", new(1, 1000)),
        ("OptimizerSettings", "nulls", new(0, Nulls)),
        ("CellSettings", "height_m", Height),
        ("CellSettings", "azimuth_deg", Azimuth),
        ("CellSettings", "downtilt_deg", Downtilt),
        ("CellSettings", "offset_db", Offset),
        ("SiteLayout", "rings", new(0, 30)),
        ("SiteLayout", "spacing_m", new(1, 1e5)),
        ("SiteLayout", "sectors", new(1, 12)),
        ("HandoverSettings", "hysteresis_db", new(0, 200)),
        ("HandoverSettings", "time_to_trigger_ms interruption_ms measurement_period_ms", HandoverMs),
        ("HandoverSettings", "filter_ms ping_pong_ms", HandoverMs),
        ("SchedulerSettings", "candidates", new(1, Users)),
        ("SchedulerSettings", "interval_blocks", new(1, 1e6)),
        ("SchedulerSettings", "max_correlation", Share),
        ("CsiSettings", "delay_blocks", new(0, 32)),
        ("PilotSettings", "power_dbm", PowerDbm),
        ("PilotSettings", "symbols_per_user", new(1, 4096)),
        ("ReferenceSettings", "zero_forcing_antennas", new(0, Antennas)),
        ("HardwareSettings", "layer_loss_db", new(0, 20)),
        ("HardwareSettings", "spacing_error_fraction", new(0, 0.25)),
        ("HardwareSettings", "alignment_error_wavelengths", new(0, 2)),
        ("HardwareSettings", "bending_error_wavelengths", new(0, 1)),
        ("HardwareSettings", "gain_error_db", new(0, 6)),
        ("HardwareSettings", "phase_error_rad", new(0, 10)),
        ("HardwareSettings", "stuck_fraction dead_fraction", Share),
        ("HardwareSettings", "switching_time_us", new(0, 1e9)),
        ("AtomFault", "phase_rad", Phase),
        ("LayerCalibration", "gap_error_wavelengths sag_wavelengths", new(-20, 20)),
        ("LayerCalibration", "shift_x_wavelengths shift_y_wavelengths", new(-20, 20)),
        ("LayerCalibration", "gain_error_db", new(-300, 40)),
        ("LayerCalibration", "phase_error_rad", Phase),
        ("Position", "x_m y_m z_m", Coordinate),
        ("User", "weight", Weight),
        ("UserLine", "count", new(0, Users)),
        ("Crowd", "count", new(0, Users)),
        ("Crowd", "weight", Weight),
        ("Area", "radius_m", new(0.1, 1e6)),
        ("Waypoints", "speed_mps", TravelSpeed),
        ("Velocity", "x_mps y_mps z_mps", new(-SpeedMps, SpeedMps)),
        ("RandomWalk", "speed_mps", Speed),
        ("RandomWalk", "turn_interval_s", new(0.001, TimeS)),
        ("RandomWaypoint", "min_speed_mps", Speed),
        ("RandomWaypoint", "max_speed_mps", TravelSpeed),
        ("RandomWaypoint", "pause_s", Time),
        ("GaussMarkov", "speed_mps speed_deviation_mps", Speed),
        ("GaussMarkov", "memory", Share),
        ("GaussMarkov", "heading_deviation_rad", new(0, 10)),
        ("GroupMotion", "size", new(1, Users)),
        ("GroupMotion", "speed_mps", TravelSpeed),
        ("GroupMotion", "spread_m", new(0.1, 1e6)),
        ("Trace", "cell_radius_m", new(0.1, CoordinateM)),
        ("GeoPosition", "latitude_deg", new(-90, 90)),
        ("GeoPosition", "longitude_deg", new(-180, 180)),
        ("Track", "time_s", new(-TimeS, TimeS)),
        ("Track", "x_m y_m z_m", Coordinate),
        ("Traffic", "deadline_ms", new(0, 1e6)),
        ("Traffic", "buffer_bytes", new(0, 4e9)),
        ("Traffic", "guaranteed_rate_mbps", Rate),
        ("SteadyTraffic", "rate_mbps", RateMbps),
        ("SteadyTraffic", "packet_bytes", PacketBytes),
        ("FileTraffic", "file_bytes", PacketBytes),
        ("FileTraffic", "mean_interval_s", new(1e-6, TimeS)),
        ("VideoTraffic", "rate_mbps", RateMbps),
        ("VideoTraffic", "frame_rate_hz", new(0.001, 10_000)),
        ("VideoTraffic", "size_deviation", Share),
        ("VideoTraffic", "jitter_ms", new(0, 1000)),
        ("PacketTrace", "time_s", Time),
        ("PacketTrace", "size_bytes", PacketBytes),
        ("Slice", "share", Share),
        ("LinkSettings", "target_bler", new(1e-5, 0.9)),
        ("LinkSettings", "mcs_table", new(1, 2)),
        ("LinkSettings", "subcarrier_spacing_khz", new(15, 960)),
        ("LinkSettings", "harq_delay_ms", new(0, 1000)),
        ("LinkSettings", "max_transmissions", new(1, 16)),
        ("Event", "at_s", Time),
        ("Expectation", "from_s to_s", Time),
        ("Expectation", "min_mean_rate_bps_hz max_mean_rate_bps_hz outage_below_bps_hz", Rate),
        ("Expectation", "min_outage max_outage", Share),
        ("Expectation", "min max", new(0, 1e18)),
        ("Enqueue", "size_bytes", PacketBytes),
        ("SetWeight", "weight", Weight),
        ("SetPowerBudget", "power_dbm", PowerDbm),
        ("SetBlockage", "loss_db", new(0, 200)),
        ("SetBlockage", "duration_s", Time),
        ("SetAim", "azimuth_deg", Azimuth),
        ("SetAim", "downtilt_deg", Downtilt),
        ("SetCell", "offset_db", Offset),
        ("UserPower", "power_w", new(0, 1e5)),
        ("Configuration", "phases_rad", Phase),
        ("ComplexVector", "real imag", new(-ChannelMagnitude, ChannelMagnitude)),
    }
    .SelectMany(row => row.Item2.Split(' '), (row, field) => (Key: (row.Item1, field), Bounds: row.Item3))
    .ToDictionary(entry => entry.Key, entry => entry.Bounds);

    public static IEnumerable<(string Message, string Field)> Listed => ByName.Keys;

    public static Bounds Of(FieldDescriptor field) =>
        ByName.GetValueOrDefault((field.ContainingType.Name, field.Name), Bounds.Finite);
}
