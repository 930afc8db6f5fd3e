using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>
/// The paper's channel: a power law, and scattering from all directions that is independent between users. Bare
/// antennas fade independently.
/// </summary>
/// <param name="geometry">The stack.</param>
/// <param name="pathLoss">The power law.</param>
/// <param name="ricianFactor">Line-of-sight power over scattered power.</param>
/// <param name="isClarke">It fades with the user's motion; otherwise each block is a new draw.</param>
internal sealed class CorrelatedFading(StackGeometry geometry, PathLoss pathLoss, double ricianFactor, bool isClarke)
    : IChannelModel
{
    private readonly Lazy<Fading> fading = new(() => new Fading(geometry));
    private readonly PathLoss pathLoss = pathLoss;
    private readonly double referenceLossDb = -Decibels.FromPowerRatio(pathLoss.ReferenceGain);

    public double? MedianGain(Aperture from, Point3 userM) => pathLoss.GainAt((userM - from.CenterM).Length);

    public ILinkChannel Connect(ulong userSeed, int userIndex, string userId) => new Link(this, userSeed);

    private void Scatter(ulong userSeed, Aperture from, Point3 userM, ulong block, Span<Complex> row)
    {
        RandomUse use = from.IsStack ? RandomUse.Fading : RandomUse.ConventionalFading;
        ulong seed = Seeds.For(userSeed, use, isClarke ? 0 : block);
        switch (from.IsStack, isClarke)
        {
            case (true, true):
                fading.Value.Clarke(seed, userM * (1 / from.WavelengthM), row);
                break;
            case (true, false):
                fading.Value.Draw(seed, row);
                break;
            case (false, true):
                fading.Value.UncorrelatedClarke(seed, userM * (1 / from.WavelengthM), row);
                break;
            default:
                var random = new SeededRandom(seed);
                foreach (ref Complex value in row)
                {
                    value = random.NextComplexGaussian();
                }

                break;
        }
    }

    /// <summary>Gives unit fading its line of sight and its power.</summary>
    private void Scale(Aperture from, Point3 userM, double gain, Span<Complex> row)
    {
        double scattered = Math.Sqrt(gain / (1 + ricianFactor));
        double direct = Math.Sqrt(gain * ricianFactor / (1 + ricianFactor));
        Point3 ray = (userM - from.CenterM) * (1 / from.WavelengthM);
        for (int n = 0; n < row.Length; n++)
        {
            row[n] *= scattered;
            if (ricianFactor > 0)
            {
                (double sin, double cos) = double.SinCosPi(2 * (ray - from.OffsetsWavelengths[n]).Length);
                row[n] += new Complex(direct * cos, direct * sin);
            }
        }
    }

    private sealed class Link(CorrelatedFading model, ulong seed) : ILinkChannel
    {
        /// <summary>Keeps 6 bits of a squared distance's fraction, which is a step of about 0.1 dB.</summary>
        private const long CoarseBits = -1L << 46;

        private (long SquareBits, double Gain) coarse = (-1, 0);

        public LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block)
        {
            double ratio = Math.Max((userM - from.CenterM).Length / model.pathLoss.ReferenceDistanceM, 1);
            return new(model.referenceLossDb + (model.pathLoss.Exponent * Decibels.FromPowerRatio(ratio)), null);
        }

        // A power for each of a crowd in every block would cost too much.
        public double? MeanGainAt(Aperture from, Point3 userM, ulong block)
        {
            long bits = BitConverter.DoubleToInt64Bits((userM - from.CenterM).Dot(userM - from.CenterM)) & CoarseBits;
            if (bits != coarse.SquareBits)
            {
                coarse = (bits, model.pathLoss.GainAt(Math.Sqrt(BitConverter.Int64BitsToDouble(bits))));
            }

            return coarse.Gain;
        }

        public double Fill(Aperture from, Point3 userM, ulong block, double blockageGain, Span<Complex> row)
        {
            double gain = model.pathLoss.GainAt((userM - from.CenterM).Length) * blockageGain;
            lock (model.fading)
            {
                model.Scatter(seed, from, userM, block, row);
            }

            model.Scale(from, userM, gain, row);
            return gain;
        }
    }
}
