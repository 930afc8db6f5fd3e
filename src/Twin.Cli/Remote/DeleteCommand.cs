using System.CommandLine;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;

namespace Twin.Cli.Remote;

internal sealed class DeleteCommand : RemoteCommand, ICliCommand
{
    private readonly Argument<string?> id =
        new("id") { Description = "The twin's id.", Arity = ArgumentArity.ZeroOrOne };

    public Command Build()
    {
        TwinId.Description = "The same, as the other commands take it.";
        return Complete(new("delete", "Delete a twin from a server, and end its streams.") { id, TwinId });
    }

    protected override async Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt)
    {
        string twinId = (parsed.GetValue(id), ReadTwinId(parsed)) switch
        {
            ({ } word, "") => Flags.RefuseUnknown(parsed, word),
            (null, { Length: > 0 } flag) => flag,
            _ => throw new InputException("", "name one twin to delete; `twin list` shows them"),
        };
        await client.DeleteTwinAsync(new() { TwinId = twinId }, interrupt);
        Console.WriteLine(Problems.Printable($"{twinId}: deleted"));
    }
}
