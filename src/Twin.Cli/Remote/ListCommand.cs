using System.CommandLine;
using Google.Protobuf;
using Spectre.Console;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;
using Twin.Protocol;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Remote;

internal sealed class ListCommand : RemoteCommand, ICliCommand
{
    private static readonly JsonFormatter Json =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    private readonly Option<string> format = Flags.Format("A table for people, or one twin a line for programs.");

    public Command Build() => Complete(new("list", "List a server's twins, oldest first.") { format });

    protected override async Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt)
    {
        var twins = (await client.ListTwinsAsync(null, interrupt)).Twins;
        if (parsed.GetValue(format) == "jsonl")
        {
            Console.Write(string.Concat(twins.Select(twin => Json.Format(twin) + "\n")));
        }
        else if (twins.Count == 0)
        {
            Messages.Note("the server has no twins; make one with `twin create`");
        }
        else
        {
            string[] Cells(string text) => twins.Any(twin => twin.CellCount > 1) ? [text] : [];
            Table table = new Table().Border(TableBorder.Rounded)
                .AddColumns(["Twin", "Status", "Clock", .. Cells("Cells"), "Users", "Epoch", "Next block", "Name"]);
            foreach (TwinInfo twin in twins)
            {
                object?[] row =
                [
                    twin.Id, TwinText.Status(twin), TwinText.Clock(twin), .. Cells($"{Math.Max(twin.CellCount, 1)}"),
                    twin.UserCount, twin.Epoch, twin.NextBlock, twin.Scenario?.Name,
                ];
                table.AddRow(row.Select(entry => new Text(Problems.Printable($"{entry}"))));
            }

            Reports.Write(table);
        }
    }
}
