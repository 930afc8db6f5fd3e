using System.Numerics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;
using Twin.Simulation.Commands;
using Twin.Simulation.Station;
using Twin.Simulation.World;

namespace Twin.Simulation;

// What a controller may ask of the coming block without running it.
internal sealed partial class Simulator
{
    private const int MaxPreviewedUsers = 64;

    /// <summary>The base stations' estimates for the coming block.</summary>
    public Csi PreviewCsi()
    {
        ThrowIfEnded();
        var csi = new Csi { Block = NextBlock };
        foreach (MobileUser previewed in population.Users.OrderBy(user => !user.Record.HasAntenna)
            .Take(MaxPreviewedUsers))
        {
            (UserContext user, Cell cell) = (previewed.Context, Network.CellOf(previewed));
            var row = new Complex[cell.Model.RowLength];
            cell.Transceiver.Station.Csi.Estimate(user, row, isScheduled: false);
            csi.Users.Add(new UserCsi { Id = user.Id, Cell = cell.Id, Channel = Conversions.ToVector(row) });
            if (user.Antenna is { } antenna)
            {
                csi.Users[^1].Antenna = (uint)antenna;
            }
        }

        return csi;
    }

    /// <summary>Scores phases and powers on the coming block's channels, and changes nothing.</summary>
    public EvaluateResponse Evaluate(EvaluateRequest request)
    {
        ThrowIfEnded();
        Cell cell = FindCell(request.Cell);
        Check(request, cell);
        cell.Transceiver.Propose(request.Configuration, request.Powers);
        Network.RepeatBeamsAround(cell);
        Network.Interference?.Receive(cell, NextBlock);
        cell.Transceiver.Receivers.Conclude();
        return frames[cell].WriteEvaluation();
    }

    private void Check(EvaluateRequest request, Cell cell)
    {
        var problems = new Problems();
        FieldRules.Check(request, "", problems);
        problems.ThrowIfErrors();
        if (request.Configuration is { } configuration)
        {
            CommandRules.CheckConfiguration(configuration, cell.Model.Scenario, "configuration", problems);
        }

        CommandRules.CheckPowers(request.Powers, cell.Model.Scenario, "powers", problems);
        var check = new CommandCheck(Model.Scenario, state.Settings, population, Network, looksAhead: false);
        check.TurnTo(cell);
        check.CheckPowers(request.Powers, "powers", problems);
        foreach ((int i, UserPower power) in request.Powers.Index())
        {
            check.CheckExists(power.Id, $"powers[{i}].id", problems);
        }

        problems.ThrowIfErrors();
    }
}
