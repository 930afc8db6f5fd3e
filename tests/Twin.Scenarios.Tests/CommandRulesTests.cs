using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Rules;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios.Tests;

public sealed class CommandRulesTests
{
    private static readonly Scenario TwoAtoms =
        Given.Resolved("metasurface: {layers: 1, atoms_x: 2, atoms_y: 1}\nradio: {antennas: 2}");

    [Theory]
    [InlineData("{}", "c", "is empty")]
    [InlineData("remove_user: {}", "c.remove_user.id", "give")]
    [InlineData("set_weight: {id: a}", "c.set_weight.weight", "give")]
    [InlineData("set_weight: {id: a, weight: -1}", "c.set_weight.weight", "from 0 to 1000000")]
    [InlineData("set_power_budget: {}", "c.set_power_budget.power_dbm", "give")]
    [InlineData("set_optimizer: {sweeps: 1000001}", "c.set_optimizer.sweeps", "to 1000000")]
    [InlineData("move_user: {id: a, motion: {group: {}}}", "c.move_user.motion.group", "crowd")]
    [InlineData(
        "supply_channel: {id: a, channel: {real: [1, 2], imag: [1]}}", "c.supply_channel.channel", "not 2 and 1")]
    [InlineData(
        "supply_channel: {id: a, channel: {real: [1, 2e6], imag: [1, 1]}}",
        "c.supply_channel.channel.real[1]",
        "must be")]
    [InlineData("impose: {}", "c.impose", "or both")]
    [InlineData("impose: {configuration: {phase_indices: [0]}}", "c.impose.configuration.phase_indices", "2 atoms")]
    [InlineData(
        "impose: {configuration: {phase_indices: [3, 4]}}", "c.impose.configuration.phase_indices[1]", "0 to 3")]
    [InlineData(
        "impose: {configuration: {phases_rad: [0, 0]}}", "c.impose.configuration.phases_rad", "give phase_indices")]
    [InlineData("impose: {powers: [{id: a}, {id: b}, {id: c}]}", "c.impose.powers", "cannot serve 3")]
    [InlineData("impose: {powers: [{id: a}, {id: a}]}", "c.impose.powers[1].id", "twice")]
    [InlineData("impose: {powers: [{id: a, antenna: 2}]}", "c.impose.powers[0].antenna", "0 to 1")]
    [InlineData("impose: {powers: [{id: a, antenna: 0}, {id: b, antenna: 0}]}", "c.impose.powers[1].antenna", "twice")]
    [InlineData("set_atom_faults: {faults: [{layer: 1}]}", "c.set_atom_faults.faults[0].layer", "0 to 0")]
    [InlineData("set_calibration: {format_version: 2}", "c.set_calibration.format_version", "upgrade")]
    [InlineData(
        "set_calibration: {atoms_x: 2, atoms_y: 1, layers: [{gain_error_db: [1]}]}",
        "c.set_calibration.layers[0].gain_error_db",
        "2 atoms")]
    public void Refuses(string yaml, string field, string remedy)
    {
        var problems = new Problems();
        CommandRules.Resolve(MessageReader.Parse<Command>(yaml, "c"), new(TwoAtoms), "c", problems);

        Problem error = Assert.Single(problems.All);
        Assert.Equal(field, error.Field);
        Assert.Contains(remedy, error.Message);
    }

    [Theory]
    [InlineData("add_user: {id: a}", "add_user: {id: a, position: {}, weight: 1, motion: {}}")]
    [InlineData("move_user: {id: a}", "move_user: {id: a, motion: {}}")]
    [InlineData("set_optimizer: {sweeps: 3, method: unspecified}", "set_optimizer: {sweeps: 3}")]
    [InlineData("release: {}", "release: {phases: true, powers: true}")]
    [InlineData("set_atom_faults: {faults: [{x: 1}]}", "set_atom_faults: {faults: [{x: 1, condition: dead}]}")]
    public void FillsInDefaultsOnACopy(string given, string expected)
    {
        var problems = new Problems();
        var command = MessageReader.Parse<Command>(given, "c");

        Assert.Equal(
            MessageReader.Parse<Command>(expected, "c"), CommandRules.Resolve(command, new(TwoAtoms), "c", problems));
        Assert.Equal(MessageReader.Parse<Command>(given, "c"), command);
        Assert.Empty(problems.All);
    }
}
