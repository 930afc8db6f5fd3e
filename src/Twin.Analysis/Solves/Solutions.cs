using System.Numerics;
using Google.Protobuf;
using Twin.Analysis.Studies;
using Twin.Core;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;
using Twin.Formats.Arrays;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Simulation;

namespace Twin.Analysis.Solves;

/// <summary>
/// The frame that each channel of a file gives as a twin's first block, so that a result depends neither on the
/// channel's place in the file nor on the number of threads.
/// </summary>
internal sealed record Solutions(ScenarioModel Model, IReadOnlyList<Frame> Frames)
{
    public const int FormatVersion = 1;

    /// <param name="start">At block 0 of a scenario from <see cref="SolveScenario"/>.</param>
    /// <param name="given">Takes the place of the optimizer's phases.</param>
    public static Solutions Of(Simulator start, GivenPhases? given, CancellationToken cancellation)
    {
        (ChannelFile channels, ByteString saved) = (start.Model.ChannelFile!, start.Save());
        string[] ids = [.. start.Rewind(saved).PreviewCsi().Users.Select(user => user.Id)];
        var frames = new Frame[channels.Blocks];
        new Workers(Environment.ProcessorCount, cancellation).Run(frames.Length, block =>
        {
            var row = new Complex[channels.Atoms];
            List<Command> commands = given is null ? [] : [new() { Impose = given.For(block, ids) }];
            foreach ((int user, string id) in ids.Index())
            {
                channels.ReadRow(block, user, row);
                commands.Add(new() { SupplyChannel = new() { Id = id, Channel = Conversions.ToVector(row) } });
            }

            Simulator twin = start.Rewind(saved);
            twin.Submit(commands);
            frames[block] = twin.Step(new() { Cancellation = cancellation });
            frames[block].Commands.Clear();
        });
        return new(start.Model, frames);
    }

    /// <summary>What a user needs, beside the channels, to compute the rates again.</summary>
    public static IEnumerable<OutputArray> StackArrays(ResolvedScenario scenario)
    {
        (StackGeometry stack, RadioSettings radio) = (scenario.ToModel().Geometry, scenario.Scenario.Radio);
        Point3 gap = new(0, 0, stack.GapWavelengths);
        double[] RowTo(int atom, int sources, Func<int, Point3> source) => [.. Enumerable.Range(0, sources)
            .Select(from => stack.Diffraction(stack.AtomOffset(atom) + gap - source(from)))
            .SelectMany(value => new[] { value.Real, value.Imaginary })];
        IEnumerable<int> atoms = Enumerable.Range(0, stack.Atoms);
        return
        [
            OutputArray.Of("W1", ElementType.Complex, [stack.Atoms, stack.Antennas],
                [.. atoms.SelectMany(atom => RowTo(atom, stack.Antennas, stack.AntennaPosition))]),

            // W is symmetric, so its rows serve as MATLAB's columns too, and it is never in memory whole.
            new("W", ElementType.Complex, stack.Atoms, [stack.Atoms],
                atoms.Select(atom => (ReadOnlyMemory<double>)RowTo(atom, stack.Atoms, stack.AtomOffset))),
            OutputArray.Of("noise_w", ElementType.Real, [], Decibels.DbmToWatts(radio.NoiseDbm)),
            OutputArray.Of("gain", ElementType.Real, [], Decibels.ToPowerRatio(
                radio.AntennaGainDbi + radio.UserGainDbi - (stack.Layers * scenario.Scenario.Hardware.LayerLossDb))),
            OutputArray.Of("format_version", ElementType.Byte, [], FormatVersion),
        ];
    }

    public IEnumerable<OutputArray> Arrays(string prefix)
    {
        OutputArray OfEach(string name, int[] shape, Func<Frame, IEnumerable<double>> values) => new(
            prefix + name, ElementType.Real, Frames.Count > 1 ? Frames.Count : null, shape,
            Frames.Select(frame => (ReadOnlyMemory<double>)values(frame).ToArray()));
        OutputArray OfUsers(string name, Func<UserFrame, double> value) =>
            OfEach(name, [Frames[0].Users.Count], frame => frame.Users.Select(value));
        return
        [
            OfEach("phases_rad", [Model.Geometry.Layers, Model.Geometry.Atoms], PhasesRad),
            OfUsers("power_w", user => user.PowerW),
            OfUsers("sinr_db", user => user.HasSinrDb ? user.SinrDb : double.NegativeInfinity),
            OfUsers("rate_bps_hz", user => user.RateBpsHz),
            OfEach("sum_rate_bps_hz", [], frame => [frame.SumRateBpsHz]),
        ];
    }

    private double[] PhasesRad(Frame frame)
    {
        double[] phases = new double[Model.Geometry.Layers * Model.Geometry.Atoms];
        frame.Configuration.CopyTo(Model.Geometry, phases);
        return phases;
    }
}
