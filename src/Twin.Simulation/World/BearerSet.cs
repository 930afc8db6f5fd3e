using Twin.Protocol;
using Twin.Simulation.Bearers;
using Twin.Simulation.State;

namespace Twin.Simulation.World;

/// <summary>A bearer for each user, in the same order, once the twin carries traffic; and their slices.</summary>
internal sealed class BearerSet(SimulationState state, List<MobileUser> users)
{
    public List<Bearer> All { get; } = [];

    /// <summary>After users have come.</summary>
    public void Open()
    {
        while (state.Settings.CarriesTraffic && All.Count < users.Count)
        {
            All.Add(users[All.Count].OpenBearer());
        }
    }

    /// <summary>Before a user leaves.</summary>
    public void Close(int index)
    {
        if (index < All.Count)
        {
            state.AbandonedBits += (ulong)All[index].QueueBits;
            All.RemoveAt(index);
        }
    }

    /// <summary>Changes the fields that are set.</summary>
    public void SetTraffic(MobileUser user, Traffic change)
    {
        CarryTraffic(change.Slice);
        user.Bearer!.Change(change, state.NextBlock);
        if (change.HasGuaranteedRateMbps)
        {
            user.Record.Guarantee = change.GuaranteedRateMbps > 0 ? new() : null;
        }
    }

    public void SetSlice(Slice slice)
    {
        int index = CarryTraffic(slice.Name);
        state.Settings.Slices[index].Share = slice.Share;
        foreach (CellState cell in slice.Share > 0 ? [] : state.Cells)
        {
            cell.SliceLnBoosts[index] = 0;
        }
    }

    /// <returns>The slice's index, unless its name is empty.</returns>
    private int CarryTraffic(string slice)
    {
        state.Settings.CarriesTraffic = true;
        Open();
        int index = state.Settings.Slices.TakeWhile(known => known.Name != slice).Count();
        if (slice.Length > 0 && index == state.Settings.Slices.Count)
        {
            state.Settings.Slices.Add(new Slice { Name = slice });
            foreach (CellState cell in state.Cells)
            {
                cell.SliceLnBoosts.Add(0);
            }
        }

        return index;
    }
}
