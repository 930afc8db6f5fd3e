namespace Twin.Simulation.Station;

/// <summary>The users of a cell, in the order of their arrival.</summary>
internal sealed class AttachedUsers
{
    private readonly Dictionary<string, UserContext> byId = [];

    public List<UserContext> All { get; } = [];

    public UserContext? Find(string id) => byId.GetValueOrDefault(id);

    public void Attach(UserContext user, int index)
    {
        All.Insert(index, byId[user.Id] = user);
        Renumber(index);
    }

    public void Detach(UserContext user)
    {
        byId.Remove(user.Id);
        All.RemoveAt(user.Index);
        Renumber(user.Index);
    }

    private void Renumber(int first)
    {
        for (int later = first; later < All.Count; later++)
        {
            All[later].Index = later;
        }
    }
}
