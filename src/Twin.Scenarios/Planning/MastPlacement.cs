using Twin.Core;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>
/// Chooses what a preset leaves open of the mast's place and the stack's aim: those that promise the users the most
/// rate within a sector of 120 degrees.
/// </summary>
internal sealed class MastPlacement
{
    private const int StepDeg = 5;
    private const int HalfSectorDeg = 60;
    private const int Bearings = 12;
    private const int Anchors = 24;

    /// <summary>The mast stays at the origin, where users' coordinates expect it, if that is nearly as good.</summary>
    private const double OriginBonus = 1.1;

    private readonly bool mayTurn;
    private readonly bool mayTilt;

    /// <param name="given">Before its defaults are filled in.</param>
    public MastPlacement(Scenario given)
    {
        bool isOpen = Presets.IsReal(given) && given.Cells.Count == 0 && given.Sites is null;
        MayMove =
            isOpen && given.Radio?.Position is null && given.Trace is not ({ Mast: not null } or { MastGeo: not null });
        mayTurn = isOpen && given.Radio is not { HasAzimuthDeg: true };
        mayTilt = isOpen && given.Radio is not { HasDowntiltDeg: true };
        LeavesOrigin = MayMove || given.Radio?.Position is { XM: not 0 } or { YM: not 0 };
    }

    public bool MayMove { get; }

    /// <summary>The mast may end up elsewhere than at the origin.</summary>
    public bool LeavesOrigin { get; }

    /// <summary>Sets the open keys.</summary>
    /// <param name="scenario">Its defaults are filled in, and it is valid so far.</param>
    /// <returns>Those keys of <c>radio</c>, as a scenario spells them; null if there are none.</returns>
    public string? Place(Scenario scenario)
    {
        if (!(MayMove || mayTurn || mayTilt) || !ChannelModels.Of(scenario).IsGeometric)
        {
            return null;
        }

        var model = new ScenarioModel(scenario);
        var search = new Search(model, UserPlaces.Sample(model), mayTurn);
        RadioSettings radio = scenario.Radio;
        Site best = search.Aim(radio.Position.ToPoint());
        best = (MayMove ? search.Candidates().Select(search.Aim) : [])
            .Prepend(best with { Score = best.Score * OriginBonus })
            .MaxBy(site => site.Score)!;

        (radio.Position, radio.AzimuthDeg) = (best.FootM.ToPosition(), best.AzimuthDeg);
        radio.DowntiltDeg = mayTilt ? best.DowntiltDeg : radio.DowntiltDeg;
        string?[] chosen =
        [
            MayMove ? $"position: [{best.FootM.X}, {best.FootM.Y}]" : null,
            mayTurn ? $"azimuth_deg: {radio.AzimuthDeg}" : null,
            mayTilt ? $"downtilt_deg: {radio.DowntiltDeg}" : null,
        ];
        return string.Join(", ", chosen.OfType<string>());
    }

    private sealed record Site(Point3 FootM, double AzimuthDeg, double DowntiltDeg, double Score);

    private sealed class Search(ScenarioModel model, List<(Point3 AntennaM, bool IsTraced)> places, bool mayTurn)
    {
        private readonly Coverage coverage = new(model);
        private readonly RadioSettings radio = model.Scenario.Radio;

        /// <summary>Users nearer than the mast is high are under the stack, not before it.</summary>
        private double MinDistanceM => Math.Max(radio.HeightM, 1);

        /// <summary>
        /// Around the users as a whole, and, for users too scattered for one cell, around some of them.
        /// </summary>
        public IEnumerable<Point3> Candidates()
        {
            if (places.Count == 0)
            {
                return [];
            }

            Point3 center =
                places.Aggregate(default(Point3), (sum, place) => sum + place.AntennaM) * (1.0 / places.Count);
            double[] radiiM = [.. places.Select(place => (place.AntennaM - center).HorizontalLength).Order()];
            IEnumerable<(Point3 Center, double RadiusM)> rings = Enumerable.Range(0, 5)
                .Select(quartile => (center, radiiM[quartile * (radiiM.Length - 1) / 4] + MinDistanceM))
                .Concat(places.Where((_, i) => i % ((places.Count / Anchors) + 1) == 0)
                    .Select(place => (place.AntennaM, 2 * MinDistanceM)));
            return rings.SelectMany(ring => Enumerable.Range(0, Bearings).Select(bearing => new Point3(
                Whole(ring.Center.X + (ring.RadiusM * double.CosPi(2.0 * bearing / Bearings))),
                Whole(ring.Center.Y + (ring.RadiusM * double.SinPi(2.0 * bearing / Bearings))),
                0))).Distinct();
        }

        public Site Aim(Point3 footM)
        {
            const int Bins = 360 / StepDeg;
            double[] rates = new double[Bins], tilts = new double[Bins];
            double cellRadiusM = model.Trace.RadiusM();
            foreach ((Point3 antennaM, bool isTraced) in places)
            {
                Point3 ray = antennaM - footM;
                double groundM = ray.HorizontalLength;
                double rate = groundM < MinDistanceM || (isTraced && groundM > cellRadiusM)
                    ? 0
                    : Math.Log2(1 + coverage.SnrIfFaced(ray + radio.Position.ToPoint()));
                int bin = BinOf(double.RadiansToDegrees(Math.Atan2(ray.Y, ray.X)));
                rates[bin] += rate;
                tilts[bin] += rate * double.RadiansToDegrees(Math.Atan2(radio.HeightM - ray.Z, groundM));
            }

            // With nobody to see, it looks down the street as a real one would.
            var best = new Site(footM, radio.AzimuthDeg, 10, 0);
            for (int turn = 0; turn < (mayTurn ? 360 : 1); turn += StepDeg)
            {
                double azimuthDeg = mayTurn ? turn : radio.AzimuthDeg, score = 0, tilt = 0;
                for (int offDeg = -HalfSectorDeg; offDeg <= HalfSectorDeg; offDeg += StepDeg)
                {
                    // A slight preference for the middle, which must not draw the mast away from the users.
                    double weight = 1 - (0.05 * offDeg * offDeg / (HalfSectorDeg * HalfSectorDeg));
                    int bin = BinOf(azimuthDeg + offDeg);
                    (score, tilt) = (score + (weight * rates[bin]), tilt + (weight * tilts[bin]));
                }

                best = score > best.Score ? new(footM, azimuthDeg, Math.Round(tilt / score) + 0.0, score) : best;
            }

            return best;

            static int BinOf(double degrees) => (int)(Math.Round(degrees / StepDeg) + (2 * Bins)) % Bins;
        }

        private static double Whole(double metres) =>
            Math.Clamp(Math.Round(metres), -ScenarioLimits.CoordinateM, ScenarioLimits.CoordinateM) + 0.0;
    }
}
