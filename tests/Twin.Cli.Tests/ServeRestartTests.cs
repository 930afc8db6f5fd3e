using Grpc.Core;
using Twin.Protocol;

namespace Twin.Cli.Tests;

public sealed class ServeRestartTests
{
    [Fact]
    public async Task EveryAcknowledgedCommandSurvivesKillsInTheMidstOfWriting()
    {
        using var folder = new TempFolder();
        int acknowledged = 0;
        for (uint life = 1; life <= 3; life++)
        {
            using var server = await ServeProcess.StartAsync(folder.Path, "--empty", "--data", "data");
            if (life == 1)
            {
                await server.Api.CreateTwinAsync(new() { TwinId = "cell", Clock = new() { Speed = 0.01 } });
            }
            else
            {
                // The command that was under way may or may not have been stored.
                TwinInfo twin = (await server.Api.GetTwinAsync(new() { TwinId = "cell" })).Twin;
                Assert.InRange((int)twin.Revision, acknowledged, acknowledged + 1);
                Assert.Equal((life, 4 + twin.Revision), ((uint)twin.Epoch, twin.UserCount));
                Assert.True((await server.Api.ApplyAsync(Join(acknowledged - 1))).Duplicate);

                using var call = server.Api.Subscribe(new() { Start = new() { Epoch = life - 1, Block = 1 << 20 } });
                SubscribeResponse told =
                    await call.ResponseStream.ReadAllAsync().FirstAsync(message => message.Twin is null);
                Assert.Equal(
                    (DiscontinuityReason.Restored, life), (told.Discontinuity.Reason, told.Discontinuity.Next.Epoch));
            }

            int enough = acknowledged + 15;
            Task? killing = null;
            await Assert.ThrowsAsync<RpcException>(async () =>
            {
                while (true)
                {
                    Assert.Equal(acknowledged + 1, (int)(await server.Api.ApplyAsync(Join(acknowledged))).Revision);
                    killing = ++acknowledged == enough ? Task.Run(server.Kill) : killing;
                }
            });
            Assert.NotNull(killing);
            await killing;
        }
    }

    [Fact]
    public async Task ANamedTwinGoesOnWhereItStoppedAndItsFolderIsGuarded()
    {
        using var folder = new TempFolder();
        folder.Write("cell.yaml", "seed: 4");
        string[] flags = ["cell.yaml", "--clock", "lockstep", "--data", "data"];
        string[] command = ["serve", "--port", "0", "--http-port", "0", .. flags];
        using (var first = await ServeProcess.StartAsync(folder.Path, flags))
        {
            var rival = await TwinProcess.RunAsync(folder.Path, command);
            Assert.Equal(2, rival.ExitCode);
            Assert.Contains("no other server uses", rival.Errors);
            await first.Api.StepAsync(new() { Blocks = 6 });
            await first.TerminateAsync();
        }

        folder.Write("cell.yaml", "seed: 5");
        var edited = await TwinProcess.RunAsync(folder.Path, command);
        Assert.Equal(2, edited.ExitCode);
        Assert.Contains("has a different scenario", edited.Errors);

        folder.Write("cell.yaml", "seed: 4");
        using var second = await ServeProcess.StartAsync(folder.Path, flags);
        Assert.Equal(6u, (await second.Api.StepAsync(new())).Frames.Single().Block);
    }

    [Fact]
    public async Task ATwinThatTheFirstReleaseStoredGoesOnWithItsFile()
    {
        using var folder = new TempFolder();
        folder.Write("cell.yaml", "radio: {antennas: 2}\nmetasurface: {layers: 2, atoms_x: 3, atoms_y: 3}");
        Directory.CreateDirectory(folder.PathOf("data/cell.twin"));
        foreach (string file in Directory.GetFiles(
            Path.Combine(AppContext.BaseDirectory, "../../../../tests/Twin.Server.Tests/Fixtures/data-v1/cell.twin")))
        {
            File.Copy(file, folder.PathOf($"data/cell.twin/{Path.GetFileName(file)}"));
        }

        using var server = await ServeProcess.StartAsync(folder.Path, "cell.yaml", "--paused", "--data", "data");

        TwinInfo twin = (await server.Api.GetTwinAsync(new())).Twin;
        Assert.Equal((5ul, Method.Annealed), (twin.NextBlock, twin.Settings.Optimizer.Method));
    }

    private static ApplyRequest Join(int number) => new()
    {
        RequestId = $"join-{number}",
        Commands = { new Command { AddUser = new() { Id = $"guest-{number}" } } },
    };
}
