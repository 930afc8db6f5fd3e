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

    public Aperture ApertureIn(ulong block, Elements elements, bool isMiddleOnly = false)
    {
        int index = mounts.Count - 1;
        while (index > 0 && block < state.PastAims[index - 1].EndBlock)
        {
            index--;
        }

        // Two threads may make the same one, and either will do.
        return mounts[index].Apertures[(2 * (int)elements) + (isMiddleOnly ? 1 : 0)] ??=
            Build(mounts[index].Pose, elements, isMiddleOnly);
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

    private Mount MountAt(double azimuthDeg, double downtiltDeg) =>
        new(model.Pose with { AzimuthDeg = azimuthDeg, DowntiltDeg = downtiltDeg }, new Aperture?[4]);

    private Aperture Build(Pose pose, Elements elements, bool isMiddleOnly) => elements == Elements.Stack
        ? Aperture.OfStack(model.Geometry, pose, model.Band, isMiddleOnly)
        : Aperture.OfAntennas(
            (int)Math.Max(model.Scenario.Radio.Antennas, model.Scenario.Reference.ZeroForcingAntennas),
            model.Geometry.AntennaSpacingWavelengths, pose, model.Band, isMiddleOnly);

    private sealed record Mount(Pose Pose, Aperture?[] Apertures);
}
