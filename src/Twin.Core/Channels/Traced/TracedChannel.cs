using Twin.Core.Numerics;

namespace Twin.Core.Channels.Traced;

/// <summary>All that a ray tracer found at a site. Threads and twins share it.</summary>
/// <param name="Routes">By their users' ids.</param>
/// <param name="Grid">Serves the other users.</param>
/// <param name="TransmittersM">Null for one whose place is unknown.</param>
/// <param name="CarrierHz">Null if it is unknown, and so taken as each cell's.</param>
internal sealed record TracedSite(
    IReadOnlyDictionary<string, TracedRoute> Routes, TracedGrid? Grid, Point3?[] TransmittersM, double? CarrierHz)
{
    public IEnumerable<TracedPoints> All => Routes.Values.Append<TracedPoints?>(Grid).OfType<TracedPoints>();
}

/// <summary>One transmitter's ray-traced channels. Phases follow the geometry, and are never interpolated.</summary>
/// <param name="site">Its rays.</param>
/// <param name="transmitter">Its index.</param>
/// <param name="timeOf">A block's time on the routes.</param>
internal sealed class TracedChannel(TracedSite site, int transmitter, Func<ulong, double> timeOf) : IChannelModel
{
    public double? MedianGain(Aperture from, Point3 userM) => site.Grid is null ? null
        : Connect(0, 0).LargeScaleAt(from, userM, 0).PathLossDb is { } lossDb ? Decibels.ToPowerRatio(-lossDb)
        : 0;

    /// <summary>The gain at one place says nothing of those around it.</summary>
    public double? ExpectedGain(Aperture from, Point3 userM) => null;

    public ILinkChannel Connect(ulong userSeed, int userIndex, string userId = "") =>
        new Link(site, site.Routes.GetValueOrDefault(userId) ?? (TracedPoints?)site.Grid, transmitter, timeOf);

    private sealed class Link(TracedSite site, TracedPoints? points, int transmitter, Func<ulong, double> timeOf)
        : PathChannel
    {
        /// <summary>Of the angle between two departures that may be of one path.</summary>
        private const float MinCosine = 0.98f;

        private RayTable Rays => points!.Rays;

        public override LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block)
        {
            (double amplitude, double heaviest, bool? isInSight) = (0, 0, null);
            foreach (Share share in Blend(userM, block, stackalloc Share[TracedPoints.MaxShares]))
            {
                RayTable.Bundle bundle = Rays.At(share.Point, transmitter);
                amplitude += Amplitude(from, share, bundle, bundle.Power);
                if (share.Weight > heaviest && site.TransmittersM[transmitter] is not null
                    && points!.PlacesM.Length > 0)
                {
                    (heaviest, isInSight) =
                        (share.Weight, bundle.Count > 0 && Rays[bundle.Earliest].IsDirect(LineM(from, share)));
                }
            }

            return amplitude > 0 ? new(-20 * Math.Log10(amplitude), isInSight) : new(null, false, HasNoPath: true);
        }

        public override double? MeanGainAt(Aperture from, Point3 userM, ulong block)
        {
            double amplitude = 0;
            foreach (Share share in Blend(userM, block, stackalloc Share[TracedPoints.MaxShares]))
            {
                RayTable.Bundle bundle = Rays.At(share.Point, transmitter);
                double power = 0;
                foreach (ref readonly Ray ray in Rays[bundle])
                {
                    power += ray.Power * Aperture.ElementGain(Ray.Widen(ray.Departure).Dot(from.Boresight));
                }

                amplitude += Amplitude(from, share, bundle, power);
            }

            return amplitude * amplitude;
        }

        public override ReadOnlySpan<PropagationPath> Trace(Aperture from, Point3 userM, ulong block)
        {
            ReadOnlySpan<Share> shares = Blend(userM, block, stackalloc Share[TracedPoints.MaxShares]);
            int count = 0;
            foreach (Share share in shares)
            {
                count += Rays.At(share.Point, transmitter).Count;
            }

            Span<PropagationPath> paths = Scratch(count);
            double offsetHz = (PropagationPath.LightMps / from.WavelengthM) - site.CarrierHz ?? 0;
            double gapTurns = shares is [var early, var late] && points!.IsStill ? GapTurns(early, late, offsetHz) : 0;
            count = 0;
            for (int i = 0; i < shares.Length; i++)
            {
                Share share = shares[i];
                double turns = gapTurns * ((shares[^1].Weight / (shares[0].Weight + shares[^1].Weight)) - i);
                foreach (ref readonly Ray ray in Rays[Rays.At(share.Point, transmitter)])
                {
                    (double extraM, double spreading, Point3 departure) = CarryOn(from, share, ray);
                    paths[count++] = new(
                        ray.DelayS + (extraM / PropagationPath.LightMps),
                        PropagationPath.Phasor(
                            share.Weight * spreading * ray.Amplitude,
                            turns + TurnsOf(ray, share.ElapsedS, offsetHz) + (extraM / from.WavelengthM)),
                        departure);
                }
            }

            return paths;
        }

        /// <param name="ray">At its own point.</param>
        /// <param name="elapsedS">Since its snapshot.</param>
        /// <param name="offsetHz">Of the cell's carrier from the traced one.</param>
        private static double TurnsOf(in Ray ray, double elapsedS, double offsetHz) =>
            ray.Turns + (offsetHz * ray.DelayS) - (ray.DopplerHz * elapsedS);

        private Span<Share> Blend(Point3 userM, ulong block, Span<Share> room) =>
            room[..(points?.Blend(timeOf(block), userM, room) ?? 0)];

        private Point3 LineM(Aperture from, Share share) =>
            points!.PlacesM[share.Point] - (site.TransmittersM[transmitter] ?? from.MastTopM);

        private (double ExtraM, double Spreading, Point3 Departure) CarryOn(Aperture from, Share share, in Ray ray) =>
            share.StepM == default ? (0, 1, Ray.Widen(ray.Departure)) : ray.CarryOn(LineM(from, share), share.StepM);

        private double Amplitude(Aperture from, Share share, RayTable.Bundle bundle, double power) =>
            power > 0 ? share.Weight * Math.Sqrt(power) * CarryOn(from, share, Rays[bundle.Strongest]).Spreading : 0;

        /// <summary>
        /// With no geometry to bring them into phase, two snapshots of one strong path could cancel where they blend.
        /// This is how far apart they are halfway, and each snapshot is turned as a whole to close that gap.
        /// </summary>
        private double GapTurns(Share early, Share late, double offsetHz)
        {
            if (Rays.At(early.Point, transmitter) is not { Count: > 0 } before
                || Rays.At(late.Point, transmitter) is not { Count: > 0 } after)
            {
                return 0;
            }

            (Ray a, Ray b, double halfS) =
                (Rays[before.Strongest], Rays[after.Strongest], (early.ElapsedS - late.ElapsedS) / 2);
            return System.Numerics.Vector3.Dot(a.Departure, b.Departure) > MinCosine
                ? Math.IEEERemainder(TurnsOf(b, -halfS, offsetHz) - TurnsOf(a, halfS, offsetHz), 1)
                : 0;
        }
    }
}
