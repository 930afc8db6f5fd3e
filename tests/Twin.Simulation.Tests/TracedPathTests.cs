using System.Numerics;
using System.Text;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Simulation.Tests;

public sealed class TracedPathTests
{
    private const double LightMps = 299_792_458, WavelengthM = LightMps / 28e9;
    private const string Plain = "time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg";
    private const string Small = "metasurface: {layers: 2, atoms_x: 4, atoms_y: 3}\noptimizer: {sweeps: 2}\n";

    private static readonly Point3 Mast = new(0, 0, 6);

    [Theory]
    [InlineData("", true, 28)]
    [InlineData("", false, 28)]
    [InlineData("a", true, 28)]
    [InlineData("a", true, 26)]
    public void BetweenPointsTheChannelIsTheTwoRayClosedForm(string id, bool hasArrivals, double carrierGhz)
    {
        // 187 wavelengths apart.
        string table = Table(hasArrivals, Enumerable.Range(0, 21).SelectMany(
            k => TwoRays(id.Length > 0 ? k : 0, id, new(20 + (2 * k), 1, 1.5), "", Mast)));
        string user = id.Length > 0 ? "" : "users: [{id: a, position: [20, 1], motion: {velocity: {x_mps: 2}}}]";
        Simulator simulation = Play.Start(Yaml(table, $$"""
            metasurface: {layers: 1, atoms_x: 1, atoms_y: 1}
            radio: {antennas: 1, azimuth_deg: 0, downtilt_deg: 0, carrier_ghz: {{carrierGhz}}}
            clock: {block_ms: 37}
            {{user}}
            """));
        foreach (Frame frame in simulation.Run(500, new() { Channels = true }))
        {
            double x = 20 + (2 * frame.TimeS), k = 2 * Math.PI * carrierGhz * 1e9 / LightMps;
            Complex Ray(double riseM) => Math.Sqrt(x / Length(riseM)) * WavelengthM / (4 * Math.PI * Length(riseM))
                * Complex.FromPolarCoordinates(1, k * Length(riseM));
            double Length(double riseM) => Math.Sqrt((x * x) + 1 + (riseM * riseM));

            UserFrame got = frame.User("a");
            Complex error = new Complex(got.Channel.Real[0], got.Channel.Imag[0]) - (Ray(4.5) - Ray(7.5));
            Assert.InRange(error.Magnitude / Ray(4.5).Magnitude, 0, 2e-3);
            Assert.Equal((20 * Math.Log10(4 * Math.PI * Length(6) / WavelengthM)) - 3, got.PathLossDb, 0.1);
            Assert.True(got.LineOfSight);
        }
    }

    [Fact]
    public void AnywhereInTheShippedCanyonThePathsAreThoseOfItsMirrorImages()
    {
        ScenarioModel model =
            ScenarioFile.Load(Path.Combine(Given.RepositoryRoot, "scenarios", "canyon.yaml")).Resolve().ToModel();
        var aperture = Aperture.OfStack(model.Geometry, model.Pose, model.WavelengthM);
        var link = (PathChannel)model.CreateChannelModel(0).Connect(0, 0);
        var random = new Random(1);
        for (int trial = 0; trial < 50; trial++)
        {
            var user = new Point3(12 + (88 * random.NextDouble()), 20 * random.NextDouble(), 1 + random.NextDouble());
            (double LengthM, Point3 Departure)[] images =
            [
                .. from walls in Enumerable.Range(-3, 7)
                   from up in new[] { 1, -1 }
                   let isOdd = walls % 2 != 0
                   let ray = user - new Point3(0, (20 * walls) + (isOdd ? 17 : 3), 8 * up)
                   select (ray.Length, new Point3(ray.X, isOdd ? -ray.Y : ray.Y, up * ray.Z) * (1 / ray.Length)),
            ];
            PropagationPath[] paths = link.Trace(aperture, user, 0).ToArray();
            Assert.True(paths.Length is 14 or 28 or 42 or 56, $"{paths.Length} paths");
            Assert.All(paths, path => Assert.Contains(images, image =>
                Math.Abs(image.LengthM - (path.DelayS * LightMps)) < 1e-4
                && (image.Departure - path.Departure).Length < 1e-4));
        }
    }

    [Fact]
    public void SnapshotsWithoutPositionsBlendWithNoJumpOrNullAndTurnByTheirDoppler()
    {
        string table = $"{Plain},doppler_hz\n5,a,1e-7,-80,0,90,120,10\n5.1,a,1e-7,-80,3.14,92,120,10\n";
        Complex[] row = [.. Play.Start(Yaml(table, Small)).Run(101, new() { Channels = true })
            .Select(frame => frame.User("a").Channel).Select(channel => new Complex(channel.Real[5], channel.Imag[5]))];
        Assert.All(row, value => Assert.InRange(value.Magnitude, 0.97e-4, 1.01e-4));
        Assert.InRange(row.Zip(row[1..], (a, b) => (a - b).Magnitude).Max(), 0, 0.25e-4);
        Assert.Equal(-2 * Math.PI * 10 * 0.001, (row[11] / row[10]).Phase, 4);
    }

    [Theory]
    [InlineData("")]
    [InlineData("csi: {delay_blocks: 2, prediction: true, pilots: {}}\nreference: {zero_forcing_antennas: 4}")]
    [InlineData("preset: street\nlink: {model: nr}\ntrace: {traffic: {poisson: {}, guaranteed_rate_mbps: 1}}")]
    [InlineData("cells: [{}, {azimuth_deg: 9}]\nevents: [{command: {set_optimizer: {method: zero_forcing}}}]")]
    [InlineData("events: [{command: {set_optimizer: {method: refinement}}}]")]
    [InlineData("events: [{command: {set_optimizer: {method: gradient}}}]")]
    [InlineData("events: [{command: {set_optimizer: {method: annealed}}}]")]
    public void AUserWithNoPathIsOutOfCoverageAndNothingIsNaN(string more)
    {
        string table = $"{Plain}\n0,a,1e-7,-70,0,0,100\n0.01,a,,,,,\n0.02,a,,,,,\n0.03,a,1e-7,-70,0,0,100\n0,b,,,,,\n"
            + "0,c,1e-7,-70,0,40,100\n0.015,c,,,,,\n0.03,c,,,,,\n";
        Frame[] frames = Play.Start(Yaml(table, Small + more)).Run(31, new() { Channels = true });
        Assert.All(frames, frame => Assert.DoesNotMatch("NaN|Infinity", frame.ToString()));
        Assert.All(
            frames.Select(frame => frame.User("b")).Concat(frames[10..20].Select(frame => frame.User("a"))),
            user => Assert.Equal((true, false, 0), (user.OutOfCoverage, user.HasPathLossDb, user.RateBpsHz)));
        Assert.Equal((false, 70), (frames[30].User("a").OutOfCoverage, Math.Round(frames[30].User("a").PathLossDb, 3)));
        Assert.Contains(frames[25..], frame => frame.User("a").RateBpsHz > 0);
    }

    [Fact]
    public void TransmittersAreCellsThatHandOverAndARestoredTwinGoesOnAlike()
    {
        Point3 east = new(120, 0, 6);
        string table = Table(true, Enumerable.Range(0, 21).Select(k => (k, To: new Point3(10 + (5 * k), 2, 1.5)))
            .SelectMany(step => TwoRays(step.k / 4.0, "car", step.To, "west", Mast)
                .Concat(TwoRays(step.k / 4.0, "car", step.To, "east", east))));
        ResolvedScenario resolved = Resolve(Yaml(table, Small + "clock: {block_ms: 50}\ntrace: {loop: true}"));
        Assert.Equal(
            [("west", 0, 6, 3), ("east", 120, 6, 177)],
            resolved.Scenario.Cells.Select(cell => (cell.Id, cell.Position.XM, cell.HeightM, cell.AzimuthDeg)));
        Assert.Equal(resolved.Scenario, ScenarioResolver.Resolve(resolved.Scenario).Scenario);
        Assert.Empty(resolved.WithoutBulk().Channel.Paths.Receivers);

        var simulation = new Simulator(resolved);
        Frame[] lap = simulation.Run(100);
        Assert.Equal(("west", "east"), (lap[0].User("car").Cell, lap[^1].User("car").Cell));
        Assert.Single(lap.SelectMany(frame => frame.Handovers));

        Simulator restored = Simulator.Restore(ScenarioResolver.Resolve(resolved.Scenario), simulation.Save());
        Frame[] next = simulation.Run(30);
        Assert.Equal(next.Select(frame => frame.Users), restored.Run(30).Select(frame => frame.Users));
        Assert.Equal(lap[29].User("car").PathLossDb, next[29].User("car").PathLossDb, 6);
    }

    [Fact]
    public void AGridPlacesItsMastAndItsUsers()
    {
        string table = Table(true, Enumerable.Range(0, 25).SelectMany(
            k => TwoRays(0, "", new(300 + (k % 5 * 2), 500 + (k / 5 * 2), 2), "", new(304, 480, 9))));
        string trace = Convert.ToBase64String("t,id,x,y\n0,w,300,500\n1,w,304,504\n2,w,304,604\n"u8);
        Assert.Equal(4, Resolve(Yaml(table, "")).Scenario.Users.Count);
        ResolvedScenario resolved = Resolve(
            Yaml(table, $"{Small}clock: {{block_ms: 100}}\ncrowds: [{{count: 9}}]\ntrace: {{content: {trace}}}"));
        RadioSettings radio = resolved.Scenario.Radio;
        Assert.Equal((304, 480, 9, 90), (radio.Position.XM, radio.Position.YM, radio.HeightM, radio.AzimuthDeg));
        Assert.Equal(2, resolved.Scenario.Channel.UserHeightM);

        Frame[] frames = new Simulator(resolved).Run(20);
        Assert.All(frames[10].Users, user => Assert.True(user.LineOfSight && !user.OutOfCoverage));
        Assert.Equal(["w"], frames[^1].Users.Where(user => user.OutOfCoverage).Select(user => user.Id));
    }

    [Theory]
    [InlineData("radio: {carrier_ghz: 14}", "", "traced at 28 GHz, not 14")]
    [InlineData("radio: {carrier_ghz: 56}", ",carrier_ghz", "if they were traced at 28 GHz")]
    [InlineData("radio: {height_m: 20}", "", "at a height of 6 m")]
    [InlineData("users: [{id: b}]", "", "no route for 'b'")]
    [InlineData("trace: {tracks: [{id: b, time_s: [0], x_m: [0], y_m: [0]}]}", "", "follows the route 'a'")]
    public void WhatWouldMisleadIsSaid(string more, string lost, string warning)
    {
        string table = Table(true, TwoRays(0, "a", new(30, 0, 1), "", Mast));
        Assert.DoesNotContain(Resolve(Yaml(table, "")).Warnings, problem => problem.Severity == Severity.Warning);
        Assert.Contains(
            Resolve(Yaml(lost.Length > 0 ? table.Replace(lost, ",note") : table, more)).Warnings,
            problem => problem.Severity == Severity.Warning && problem.Message.Contains(warning));
    }

    [Theory]
    [InlineData("channel: {model: paths}", "exactly one of")]
    [InlineData("channel: {model: paths, file: scene}", "twin paths FOLDER")]
    [InlineData("channel: {step_s: 1}", "channel.model to paths")]
    [InlineData("channel: {transmitters: [a]}", "file of paths")]
    [InlineData("channel: {paths: {}}", "no path leads")]
    [InlineData("channel: {paths: PATHS, shadowing: true}", "no such key")]
    [InlineData("channel: {paths: PATHS, model: free_space}", "no such key")]
    [InlineData("channel: {paths: PATHS}\nsites: {rings: 1}", "are the sites")]
    [InlineData("channel: {paths: PATHS}\ncells: [{id: z}]", "traced from 'z'")]
    [InlineData("channel: {paths: PATHS}\nevents: [{command: {move_user: {id: a}}}]", "no positions")]
    [InlineData("channel: {paths: PATHS}", "must rise", "[0, 1]", "[1, 1]")]
    [InlineData("channel: {paths: PATHS}", "does not exist", "point: [1]", "point: [2]")]
    [InlineData("channel: {paths: PATHS}", "another list", "[-80]", "[]")]
    [InlineData("channel: {paths: PATHS}", "from -1000 to 0", "[-80]", "[80]")]
    [InlineData("channel: {paths: PATHS}", "x_m, y_m and z_m", "id: a, ", "")]
    [InlineData("channel: {paths: PATHS}", "comes twice", "id: y", "id: x")]
    [InlineData(
        "channel: {paths: PATHS}\nusers: [{id: a}]", "route moves", "a, ",
        "a, x_m: [0, 1], y_m: [0, 0], z_m: [0, 0], ")]
    public void WhatCannotWorkIsRefusedByName(string yaml, string cause, string good = "?", string bad = "")
    {
        string paths = "{transmitters: [{id: x}, {id: y}], receivers: [{id: a, time_s: [0, 1], point: [1], "
            + "delay_s: [1e-7], gain_db: [-80], phase_rad: [0], azimuth_deg: [0], zenith_deg: [90]}]}";
        Assert.Contains(cause, Problems.Describe(Given.OnlyError(yaml.Replace("PATHS", paths.Replace(good, bad)))));
    }

    private static ResolvedScenario Resolve(string yaml) =>
        ScenarioResolver.Resolve(MessageReader.Parse<Scenario>(yaml, "test"));

    private static string Yaml(string table, string more) =>
        $"channel: {{content: {Convert.ToBase64String(Encoding.UTF8.GetBytes(table))}}}\n{more}";

    private static string Table(bool hasArrivals, IEnumerable<string> rows) => string.Join('\n', rows.Prepend(
        $"{Plain},{(hasArrivals ? "arrival_azimuth_deg,arrival_zenith_deg" : "b,c")},x_m,y_m,z_m,cell,tx_x_m,tx_y_m,"
        + "tx_z_m,carrier_ghz"));

    /// <summary>The direct path, and one off a ground that reflects with -1.</summary>
    private static IEnumerable<string> TwoRays(double timeS, string id, Point3 to, string cell, Point3 mast)
    {
        static string Angles(Point3 ray) =>
            $"{Math.Atan2(ray.Y, ray.X) * 180 / Math.PI},{Math.Acos(ray.Z / ray.Length) * 180 / Math.PI}";

        for (int up = 1; up >= -1; up -= 2)
        {
            Point3 ray = to - (mast with { Z = up * mast.Z });
            yield return $"{timeS},{id},{ray.Length / LightMps},"
                + $"{20 * Math.Log10(WavelengthM / (4 * Math.PI * ray.Length))},"
                + $"{(up < 0 ? Math.PI : 0) - (2 * Math.PI * ray.Length / WavelengthM)},"
                + $"{Angles(ray with { Z = up * ray.Z })},{Angles(ray * -1)},{to.X},{to.Y},{to.Z},{cell},{mast.X},"
                + $"{mast.Y},{mast.Z},28";
        }
    }
}
