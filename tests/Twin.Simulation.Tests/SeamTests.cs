using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Bearers;
using Twin.Simulation.Commands;
using Twin.Simulation.Station;

namespace Twin.Simulation.Tests;

/// <summary>Whatever the protos name must be registered, so that no forgotten step goes unnoticed.</summary>
public sealed class SeamTests
{
    [Fact]
    public void EveryChannelModelIsRegistered() =>
        Assert.Equal(Enum.GetValues<ChannelModel>().Skip(1), ChannelModels.All.Keys.Order());

    [Fact]
    public void EveryPolicyIsRegistered() =>
        Assert.Equal(Enum.GetValues<SchedulerPolicy>().Skip(1), SchedulingPolicies.All.Keys.Order());

    [Fact]
    public void EveryTrafficSourceIsRegistered() =>
        Assert.Equal(Enum.GetValues<Traffic.SourceOneofCase>().Skip(1), TrafficSources.All.Keys.Order());

    [Fact]
    public void EveryLinkModelIsRegistered() =>
        Assert.Equal(Enum.GetValues<LinkModel>().Skip(1), LinkModels.All.Keys.Order());

    [Fact]
    public void EveryCommandHasAHandler() => Assert.Equal(
        Command.Descriptor.Oneofs[0].Fields.Select(kind => kind.MessageType.ClrType.Name).Order(),
        CommandHandlers.All.Keys.Select(type => type.Name).Order());

    [Fact]
    public void EveryKeyOfTheChannelIsReadByAModel()
    {
        Scenario scenario = Given.Resolved("channel: {rician_factor: 1}");
        ChannelSettings[] read = [.. ChannelModels.All.Values.Select(kind => kind.Defaults(scenario))];

        Assert.All(
            ChannelSettings.Descriptor.Fields.InFieldNumberOrder().Skip(1).Where(key => key.HasPresence),
            key => Assert.Contains(read, key.Accessor.HasValue));
    }

    [Fact]
    public void EveryFieldOfAFrameIsWritten()
    {
        Frame[] frames = Play.Start("""
            preset: street
            reference: {zero_forcing_antennas: 4}
            link: {model: nr, max_transmissions: 1}
            user_line: {count: 4, traffic: {poisson: {rate_mbps: 900}, deadline_ms: 2, slice: s}}
            users: [{id: a, traffic: {guaranteed_rate_mbps: 5000}}]
            events: [{at_s: 0.09, command: {remove_user: {id: u0}}}]
            """).Run(100, new() { Channels = true, ApertureFields = true });
        frames = [.. frames, .. Play.Start("""
            channel: {model: free_space}
            optimizer: {nulls: 1}
            radio: {subbands: 2}
            cells: [{id: a}, {id: b, position: [30, 0]}]
            users: [{id: u}, {id: v, position: [30, 0]}, {id: w}, {id: far, position: [1e5, 0]}]
            events: [{at_s: 0.002, command: {hand_over: {id: w}, cell: b}}]
            """).Run(3, new() { Measurements = true })];

        // A host stamps these.
        Assert.Equal(["epoch", "revision", "late", "lag_us"], Unwritten(frames));
        Assert.Empty(Unwritten([.. frames.SelectMany(frame => frame.Users)]));

        static IEnumerable<string> Unwritten(Google.Protobuf.IMessage[] messages) => messages[0].Descriptor.Fields
            .InFieldNumberOrder()
            .Where(field => !messages.Any(message => $"{message}".Contains($"\"{field.JsonName}\":")))
            .Select(field => field.Name);
    }
}
