namespace Twin.Tests;

/// <summary>A small network that is quick to run, and in which users change cells all the time.</summary>
internal static class ThreeCells
{
    /// <summary>Six fast users between a and b, and one who stands near c. The cell "idle" never has any.</summary>
    public const string WithoutTraffic = """
        radio: {antennas: 2, power_dbm: 20, bandwidth_mhz: 50}
        metasurface: {layers: 2, atoms_x: 3, atoms_y: 3}
        channel: {model: free_space}
        clock: {block_ms: 10}
        optimizer: {sweeps: 3}
        handover:
          {hysteresis_db: 0.5, time_to_trigger_ms: 20, filter_ms: 10, measurement_period_ms: 10, ping_pong_ms: 150}
        cells:
          - {id: a, position: [0, 0], azimuth_deg: 0}
          - {id: b, position: [60, 0], azimuth_deg: 180}
          - {id: c, position: [30, 900], azimuth_deg: 90, metasurface: {atoms_x: 4}}
          - {id: idle, position: [-5000, 0], azimuth_deg: 180}
        users: [{id: far, position: [30, 930]}]
        crowds:
          - {count: 6, id_prefix: u, area: {center: [30, 0], radius_m: 12}, motion: {random_walk: {speed_mps: 90}}}

        """;

    /// <summary>More than the cells can deliver, so that queues go with their users.</summary>
    public static readonly string WithTraffic = WithoutTraffic.Replace(
        "id_prefix: u,", "id_prefix: u, traffic: {poisson: {rate_mbps: 40}, deadline_ms: 60, slice: s},");
}
