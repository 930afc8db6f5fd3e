using Twin.Core.Channels;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>Where a cell's elements are and the way that they face, now and in the recent past.</summary>
internal sealed class Mast
{
    private readonly ScenarioModel model;
    private readonly CellState state;

    // One for each of the state's past aims, and then the present one.
    private readonly List<Mount> mounts;

    public Mast(ScenarioModel model, CellState state)
    {
        (this.model, this.state) = (model, state);
        mounts =
        [
            .. state.PastAims.Select(aim => MountAt(aim.AzimuthDeg, aim.DowntiltDeg)),
            MountAt(state.Settings.AzimuthDeg, state.Settings.DowntiltDeg),
        ];
    }

    public Aperture ApertureIn(ulong block, Elements elements)
    {
        int index = mounts.Count - 1;
        while (index > 0 && block < state.PastAims[index - 1].EndBlock)
        {
            index--;
        }

        return elements == Elements.Stack ? mounts[index].Stack.Value : mounts[index].Antennas.Value;
    }

    public void Aim(SetAim aim, ulong fromBlock)
    {
        LiveCellSettings settings = state.Settings;
        if (state.PastAims.LastOrDefault()?.EndBlock == fromBlock)
        {
            // No block has run with the aim that this replaces.
            mounts.RemoveAt(mounts.Count - 1);
        }
        else
        {
            state.PastAims.Add(new PastAim
            {
                EndBlock = fromBlock,
                AzimuthDeg = settings.AzimuthDeg,
                DowntiltDeg = settings.DowntiltDeg,
            });
        }

        settings.AzimuthDeg = aim.HasAzimuthDeg ? aim.AzimuthDeg : settings.AzimuthDeg;
        settings.DowntiltDeg = aim.HasDowntiltDeg ? aim.DowntiltDeg : settings.DowntiltDeg;
        mounts.Add(MountAt(settings.AzimuthDeg, settings.DowntiltDeg));
        while (state.PastAims.Count > 0 && state.PastAims[0].EndBlock + model.CsiMemoryBlocks <= fromBlock)
        {
            state.PastAims.RemoveAt(0);
            mounts.RemoveAt(0);
        }
    }

    private Mount MountAt(double azimuthDeg, double downtiltDeg)
    {
        Pose pose = model.Pose with { AzimuthDeg = azimuthDeg, DowntiltDeg = downtiltDeg };
        int antennas = (int)Math.Max(model.Scenario.Radio.Antennas, model.Scenario.Reference.ZeroForcingAntennas);
        return new Mount(
            new(() => Aperture.OfStack(model.Geometry, pose, model.WavelengthM)),
            new(() =>
                Aperture.OfAntennas(antennas, model.Geometry.AntennaSpacingWavelengths, pose, model.WavelengthM)));
    }

    private sealed record Mount(Lazy<Aperture> Stack, Lazy<Aperture> Antennas);
}
