using System.Collections;
using System.Text;
using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;

namespace Twin.Hosting.State;

/// <summary>As much of a scenario as a twin's description can carry to a client that takes 4 MiB.</summary>
internal sealed class ScenarioSummary
{
    // The rest is for the live settings, which may list a fault for every atom.
    private const int MaxBytes = 2 << 20;

    // The live settings also have every cell, and up to 20,000 faults of them all.
    private const int LiveCellBytes = 160, CellFaultBytes = 512 << 10;

    // ListTwins has the names of all twins.
    private const int MaxNameCharacters = 4000;

    private readonly List<string> omittedFields = [];

    public ScenarioSummary(ResolvedScenario scenario)
    {
        Scenario = scenario.WithoutBulk();
        if (Scenario.Name.Length > MaxNameCharacters)
        {
            Scenario.Name = "";
            omittedFields.Add("name");
        }

        int maxBytes = MaxBytes - (Scenario.Cells.Count == 0 ? 0 : CellFaultBytes)
            - Scenario.Cells.Sum(cell => LiveCellBytes + Encoding.UTF8.GetByteCount(cell.Id));
        foreach ((string path, IList items) in ListsOf(Scenario, "").OrderByDescending(list => SizeOf(list.Items))
            .TakeWhile(_ => Scenario.CalculateSize() > maxBytes))
        {
            items.Clear();
            omittedFields.Add(path);
        }
    }

    public Scenario Scenario { get; }

    public IReadOnlyList<string> OmittedFields => omittedFields;

    private static IEnumerable<(string Path, IList Items)> ListsOf(IMessage message, string path) =>
        message.Descriptor.Fields.InFieldNumberOrder().SelectMany(field => field.Accessor.GetValue(message) switch
        {
            IList { Count: > 0 } items => [(Problems.Join(path, field.Name), items)],
            IMessage part => ListsOf(part, Problems.Join(path, field.Name)),
            _ => [],
        });

    private static long SizeOf(IList items) => items.Cast<object>()
        .Sum(item => 2L + ((item as IMessage)?.CalculateSize() ?? (item as string)?.Length ?? sizeof(double)));
}
