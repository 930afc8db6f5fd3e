using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Net.Client.Web;
using Twin.Protocol;

namespace Twin.Cluster.Tests;

/// <summary>A node answers for another node's twins as that node itself would.</summary>
public sealed partial class ForwardingTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TwinService.TwinServiceClient Api => nodes.Forwarded;

    [Fact]
    public async Task AFileOnBothCommandLinesIsOneTwinAndTheFirstOnBoth()
    {
        await Api.CreateAsync("later", Given.Lockstep);
        await nodes.Direct.CreateAsync("a-latest", Given.Lockstep);

        Assert.NotEqual(await nodes.Owner.RunsAsync("cell"), await nodes.Other.RunsAsync("cell"));
        string[] listed = await Api.ListAsync();
        Assert.Equal(listed, await nodes.Direct.ListAsync());
        Assert.Equal(["cell", "later", "a-latest"], [listed[0], .. listed[^2..]]);
        TwinInfo first = await Api.GetAsync("");
        Assert.Equal(("cell", 1ul, TwinStatus.Paused), (first.Id, first.Epoch, first.Status));
        Assert.Equal(first, await nodes.Direct.GetAsync(""));
    }

    [Fact]
    public async Task GivingUpAStepStopsItOnTheTwinsNodeAndDeletingWaitsForNone()
    {
        const string Id = "endless";
        DateTime deadline = DateTime.UtcNow + Eventually.Timeout;
        await Api.CreateTwinAsync(new() { TwinId = Id, Scenario = Given.EndlessScenario(), Clock = Given.Lockstep });
        var step = new StepRequest { TwinId = Id, Commands = { Given.Weight("u0", 2) } };
        using (Api.StepAsync(step))
        {
            await Eventually.GetAsync(() => Api.GetAsync(Id), twin => twin.Revision == 1);
        }

        Assert.Equal(0u, (await Api.SetClockAsync(new() { TwinId = Id }, deadline: deadline)).Twin.NextBlock);

        using var awaited = Api.StepAsync(step);
        await Eventually.GetAsync(() => Api.GetAsync(Id), twin => twin.Revision == 2);
        await Api.DeleteTwinAsync(new() { TwinId = Id }, deadline: deadline);
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", awaited);
    }

    [Fact]
    public async Task EveryCallReachesARemoteTwin()
    {
        const string Id = "calls";
        await Api.CreateAsync(Id, Given.Lockstep);
        Assert.True(await nodes.Owner.RunsAsync(Id));

        Assert.Equal(1ul, (await Api.ApplyAsync(Ask.AddUser(Id, "new"))).Revision);
        Assert.True((await nodes.Direct.ApplyAsync(Ask.AddUser(Id, "new"))).Duplicate);
        Assert.Equal(Given.Blocks(0, 3), (await Api.StepAsync(new() { TwinId = Id, Blocks = 3 })).Frames.Blocks());
        Assert.Equal(
            await nodes.Direct.EvaluateAsync(new() { TwinId = Id }), await Api.EvaluateAsync(new() { TwinId = Id }));
        Assert.Equal(await nodes.Direct.GetAsync(Id), await Api.GetAsync(Id));

        using var control = Api.Control();
        await control.RequestStream.WriteAsync(new() { Step = new() { TwinId = "absent" } });
        await control.RequestStream.WriteAsync(new() { Step = new() { TwinId = Id } });
        await control.RequestStream.WriteAsync(new() { Step = new() { TwinId = Id, ExpectedRevision = 9 } });
        await control.RequestStream.CompleteAsync();
        List<ControlResponse> replies = await control.ResponseStream.ReadAllAsync().ToListAsync();
        Assert.Equal(((int)StatusCode.NotFound, 3ul), (replies[0].Error.Code, replies[1].Step.Frames[0].Block));
        Assert.Equal((int)StatusCode.Aborted, replies[2].Error.Code);

        var area = new GetCoverageRequest { TwinId = Id, Columns = 3, Rows = 2 };
        Assert.Equal(await nodes.Direct.GetCoverageAsync(area), await Api.GetCoverageAsync(area));

        var probing = new MeasureStackRequest { TwinId = Id, Configurations = 40 };
        MeasureStackResponse measured = await Api.MeasureStackAsync(probing);
        Assert.Equal(await nodes.Direct.MeasureStackAsync(probing), measured);
        var fitted = await Api.CalibrateAsync(new() { TwinId = Id, Measurements = measured.Measurements });
        Assert.Equal(2ul, fitted.Applied.Revision);

        Assert.Equal(2ul, (await Api.ResetAsync(new() { TwinId = Id })).Twin.Epoch);
        Assert.Equal(
            TwinStatus.Paused, (await Api.SetClockAsync(new() { TwinId = Id, Clock = Given.Paused })).Twin.Status);
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "twin_id: only a replay", Api.SeekAsync(new() { TwinId = Id }));
    }

    [Fact]
    public async Task RefusalsKeepTheirStatusAndMessage()
    {
        await Api.CreateAsync("taken", Given.Lockstep);

        await Refused.WithAsync(StatusCode.AlreadyExists, "twin_id", Api.CreateAsync("taken", Given.Lockstep));
        await Refused.WithAsync(StatusCode.InvalidArgument, "twin_id", Api.CreateAsync("no/id", Given.Lockstep));
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", Api.GetAsync(new string('x', 100_000)));
        await Refused.WithAsync(StatusCode.NotFound, "fork_of", Api.CreateTwinAsync(new() { ForkOf = "absent" }));
        await Refused.WithAsync(StatusCode.InvalidArgument, "twin_id", Api.DeleteTwinAsync(new()));
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", Api.DeleteTwinAsync(new() { TwinId = "absent" }));
        await Refused.WithAsync(
            StatusCode.NotFound,
            "commands[0]",
            Api.ApplyAsync(new() { TwinId = "taken", Commands = { Given.Weight("nobody", 1) } }));
        RpcException invalid = await Refused.WithAsync(
            StatusCode.InvalidArgument,
            "scenario.radio.antennas",
            Api.CreateTwinAsync(new() { TwinId = "bad", Scenario = new() { Radio = new() { Antennas = 0 } } }));
        Assert.Equal(
            "scenario.radio.antennas",
            invalid.GetRpcStatus()!.GetDetail<Google.Rpc.BadRequest>().FieldViolations.Single().Field);
        Assert.DoesNotContain("bad", await Api.ListAsync());
    }

    [Fact]
    public async Task OfRacingCreationsOneWins()
    {
        Task[] racing = [.. Enumerable.Range(0, 6).Select(
            turn => (turn % 2 == 0 ? Api : nodes.Direct).CreateAsync("race", Given.Lockstep))];
        await Assert.ThrowsAsync<RpcException>(() => Task.WhenAll(racing));

        _ = Assert.Single(racing, creation => creation.IsCompletedSuccessfully);
        await Task.WhenAll(racing.Where(creation => creation.IsFaulted)
            .Select(lost => Refused.WithAsync(StatusCode.AlreadyExists, "twin_id", lost)));
    }

    [Fact]
    public async Task AForkGoesOnAsItsOriginalDoes()
    {
        await Api.CreateAsync("original", Given.Lockstep);
        await Api.StepAsync(new() { TwinId = "original", Blocks = 4, Commands = { Given.NewUser("new") } });

        await Api.CreateTwinAsync(new() { TwinId = "fork", ForkOf = "original", Clock = Given.Lockstep });

        Assert.Equal(
            (await Api.StepAsync(new() { TwinId = "original", Blocks = 3 })).Frames.Results(),
            (await Api.StepAsync(new() { TwinId = "fork", Blocks = 3 })).Frames.Results());
    }

    [Fact]
    public async Task BrowsersAndTokensWorkOnANodeWithoutTheTwin()
    {
        await Api.CreateAsync("web", Given.Lockstep);
        await Api.StepAsync(new() { TwinId = "web" });
        var web = nodes.Connect(
            nodes.Other.HttpAddress, Ask.ReaderToken, new GrpcWebHandler(new SocketsHttpHandler { UseProxy = false }));

        using Following following =
            await Following.StartAsync(web, new() { TwinId = "web", Delivery = Delivery.Latest });

        Assert.Equal([0ul], (await following.FramesAsync(1)).Blocks());
        await Refused.WithAsync(StatusCode.PermissionDenied, "", web.StepAsync(new() { TwinId = "web" }));
        await Refused.WithAsync(StatusCode.Unauthenticated, "", nodes.Other.Api.GetAsync("web"));
        Assert.Contains("<html", await Ask.Http.GetStringAsync(nodes.Other.HttpAddress));
        Assert.Equal("Healthy", await Ask.Http.GetStringAsync($"{nodes.Other.HttpAddress}/healthz"));
    }

    [Fact]
    public async Task ANodeThatDoesNotMatchTheClusterRefusesToStart()
    {
        Directory.CreateDirectory(nodes.Cluster.Folder.PathOf("changed"));
        string changed = nodes.Cluster.Folder.Write("changed/cell.yaml", "seed: 2");
        string[] joining = ["--cluster", nodes.Cluster.Redis.Url, "--real-time-cores", "0"];

        Assert.Contains("asks its clients for tokens", await nodes.Cluster.RefusalOfAsync(joining));
        Assert.Contains(
            "has a different scenario", await nodes.Cluster.RefusalOfAsync([changed, .. joining, .. TwoNodes.Tokens]));
        await nodes.Other.UntilMetricAsync("twin_cluster_nodes", 2);
        Assert.Equal(1ul, (await Api.GetAsync("cell")).Epoch);
    }

    [Fact]
    public async Task TheSiloPortSpeaksOnlyToHoldersOfTheClustersCertificate()
    {
        string owner = await nodes.Cluster.Redis.RunAsync("HGET", "simtwin:owners", "cell");
        string pem = await nodes.Cluster.Redis.RunAsync("GET", "simtwin:certificate");
        var silo = IPEndPoint.Parse(owner.Split('@')[0]);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 shared = X509Certificate2.CreateFromPem(pem, pem);
        using X509Certificate2 ofAnotherCluster =
            new CertificateRequest(shared.SubjectName, key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(shared.NotBefore, shared.NotAfter);

        Assert.Equal(IPAddress.Loopback, silo.Address);
        Assert.True(await IsGreetedAsync(shared));
        Assert.False(await IsGreetedAsync(ofAnotherCluster));
        Assert.False(await IsGreetedAsync(null));

        async Task<bool> IsGreetedAsync(X509Certificate2? own)
        {
            using var socket = new TcpClient();
            await socket.ConnectAsync(silo);
            await using var tls = new SslStream(socket.GetStream(), false, (_, shown, _, _) => shared.Equals(shown));
            try
            {
                await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
                {
                    TargetHost = "twin-node",
                    ClientCertificates = own is null ? null : [own],
                });
                return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(Eventually.Timeout) > 0;
            }
            catch (Exception refused) when (refused is AuthenticationException or IOException)
            {
                return false;
            }
        }
    }
}
