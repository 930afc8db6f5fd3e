using Google.Protobuf;
using Twin.Cli.Common;
using Twin.Protocol;

namespace Twin.Cli.Tests;

public sealed class FrameJsonTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AFrameWithEverythingIsProtobufsJsonToTheLetter(int users)
    {
        var user = new UserFrame
        {
            Id = "\"ü<",
            Position = new() { XM = 1e-7 },
            SinrDb = double.NaN,
            QueueBits = 0,
            Cell = "a",
            SubbandSinrDb = { 0.1f },
        };
        var frame = new Frame { Solver = new(), Users = { Enumerable.Repeat(user, users) } };
        var reference = new JsonFormatter(
            JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));
        Assert.Equal(reference.Format(frame), FrameJson.Format(frame));
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, ", \"out_of_coverage\": true")]
    public void AUserHasNoZerosForWhatItsTwinLacks(bool isOutOfCoverage, string more) => Assert.Contains(
        $$"""[ { "id": "u", "power_w": 0, "rate_bps_hz": 0, "throughput_bps": 0, "weight": 0{{more}} } ]""",
        FrameJson.Format(new Frame { Users = { new UserFrame { Id = "u", OutOfCoverage = isOutOfCoverage } } }));
}
