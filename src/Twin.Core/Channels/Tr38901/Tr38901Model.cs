using MathNet.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Channels.Tr38901;

/// <summary>
/// Channels after 3GPP TR 38.901. They belong to places, not to users: neighbours have similar ones, and a user who
/// comes back finds the same.
/// </summary>
internal sealed class Tr38901Model : IChannelModel
{
    private readonly Tr38901Environment environment;
    private readonly bool? fixedLineOfSight;
    private readonly RandomField sight;
    private readonly Condition los;
    private readonly Condition nlos;

    /// <param name="environment">The scenario and the carrier.</param>
    /// <param name="lineOfSight">Null for patches with the environment's probability.</param>
    /// <param name="shadowing">Whether path loss has shadow fading.</param>
    /// <param name="seed">Decides the surroundings.</param>
    public Tr38901Model(Tr38901Environment environment, bool? lineOfSight, bool shadowing, ulong seed)
    {
        (this.environment, fixedLineOfSight) = (environment, lineOfSight);
        Condition Of(LinkStatistics statistics, ulong key) => new(
            shadowing ? statistics.ShadowingDb : 0,
            new RandomField(Seeds.For(seed, RandomUse.Surroundings, key), statistics.CorrelationM),
            new Scattering(Seeds.For(seed, RandomUse.Surroundings, key + 1), statistics));

        sight = new RandomField(Seeds.For(seed, RandomUse.Surroundings), environment.LosCorrelationM);
        (los, nlos) = (Of(environment.Los, 1), Of(environment.Nlos, 3));
    }

    public double? MedianGain(Aperture from, Point3 userM)
    {
        var lengths = LinkLengths.Between(from.MastTopM, userM);
        return Decibels.ToPowerRatio(
            -environment.PathLossDb(lengths, fixedLineOfSight ?? environment.LosProbability(lengths) >= 0.5));
    }

    public double? ExpectedGain(Aperture from, Point3 userM)
    {
        var lengths = LinkLengths.Between(from.MastTopM, userM);
        double Mean(Condition condition, bool isInSight) => Decibels.ToPowerRatio(
            (condition.ShadowingDb * condition.ShadowingDb * Math.Log(10) / 20)
            - environment.PathLossDb(lengths, isInSight));
        double inSight = fixedLineOfSight is { } always ? always ? 1 : 0 : environment.LosProbability(lengths);
        return double.Lerp(Mean(nlos, false), Mean(los, true), inSight);
    }

    public ILinkChannel Connect(ulong userSeed, int userIndex, string userId = "") => new Link(this);

    private sealed record Condition(double ShadowingDb, RandomField Shadow, Scattering Scattering);

    private sealed class Link(Tr38901Model model) : PathChannel
    {
        private (Point3 MastTopM, Point3 UserM, LargeScale Result) last;
        private GridSquare sight;
        private Condition? condition;
        private GridSquare shadow;
        private Scattering.Cache? clusters;

        public override LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block)
        {
            if (condition is not null && last.UserM == userM && last.MastTopM == from.MastTopM)
            {
                return last.Result;
            }

            var lengths = LinkLengths.Between(from.MastTopM, userM);
            bool isInSight = model.fixedLineOfSight ?? IsInSight(userM, model.environment.LosProbability(lengths));
            if ((isInSight ? model.los : model.nlos) is var now && !ReferenceEquals(now, condition))
            {
                (condition, shadow, clusters) = (now, default, null);
            }

            double lossDb =
                model.environment.PathLossDb(lengths, isInSight) + (now.ShadowingDb * now.Shadow.At(userM, ref shadow));
            last = (from.MastTopM, userM, new LargeScale(lossDb, isInSight));
            return last.Result;
        }

        public override ReadOnlySpan<PropagationPath> Trace(Aperture from, Point3 userM, ulong block)
        {
            double gain = Decibels.ToPowerRatio(-LargeScaleAt(from, userM, block).PathLossDb!.Value);
            Span<PropagationPath> paths = Scratch(Scattering.Clusters + 1);
            return paths[..condition!.Scattering.Trace(from, userM, gain, clusters ??= new(), paths)];
        }

        private bool IsInSight(Point3 userM, double probability) => probability >= 1
            || SpecialFunctions.Erfc(model.sight.At(userM, ref sight) / Math.Sqrt(2)) / 2 < probability;
    }
}
