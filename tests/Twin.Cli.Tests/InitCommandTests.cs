using Twin.Cli.Common;
using Twin.Scenarios;

namespace Twin.Cli.Tests;

public sealed class InitCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Examples => [.. ShippedScenario.All.Select(scenario => scenario.Name)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    [Trait("Category", "Slow")]
    public async Task EveryExampleRunsWhereItIsWrittenAndMeetsItsExpectations(string name)
    {
        Assert.Equal(0, (await TwinProcess.RunAsync(folder.Path, "init", name, "--out", "new/mine.yaml")).ExitCode);
        string[] shortened = name == "city" ? ["--blocks", "500"] : []; // its trace lasts 90 s
        var run = await TwinProcess.RunAsync(folder.Path, ["run", "new/mine.yaml", .. shortened]);

        Assert.True(run.ExitCode == 0, run.Output + run.Errors);
        Assert.Contains("ok     expect[0]", run.Output);
        Assert.DoesNotContain("warning: new/mine.yaml", run.Errors);
        Assert.True(File.Exists(folder.PathOf("new/scenario.schema.json")));
    }

    [Fact]
    public async Task ListsTheExamplesAndSuggestsOne()
    {
        var list = await TwinProcess.RunAsync(folder.Path, "init");
        var misspelt = await TwinProcess.RunAsync(folder.Path, "init", "blokage");

        Assert.Contains(list.Lines, line => line.StartsWith("blockage ", StringComparison.Ordinal));
        Assert.Equal(ExitCodes.Refused, misspelt.ExitCode);
        Assert.Contains("did you mean 'blockage'?", misspelt.Errors);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
    }

    [Theory]
    [InlineData("street.yaml")]
    [InlineData("street.csv")]
    public async Task OverwritesOnlyWhenAsked(string existing)
    {
        string path = folder.Write(existing, "mine");

        var refused = await TwinProcess.RunAsync(folder.Path, "init", "street");
        Assert.Equal((ExitCodes.Refused, "mine"), (refused.ExitCode, File.ReadAllText(path)));
        Assert.Equal([path], Directory.GetFiles(folder.Path));

        Assert.Equal(0, (await TwinProcess.RunAsync(folder.Path, "init", "street", "--overwrite")).ExitCode);
        Assert.Equal(ShippedScenario.ReadFile(existing), File.ReadAllBytes(path));
    }
}
