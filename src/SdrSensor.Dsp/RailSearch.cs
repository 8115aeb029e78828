using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SdrSensor.Dsp;

/// <summary>
/// Finds a converter's rails from where its samples pile up, since a format does not say how many of its bits the radio
/// fills, or how they were scaled. Noise thins out towards its extremes. Clipping puts the whole tail on one value.
/// </summary>
internal static class RailSearch
{
    // The power of noise that reaches half of full scale in one sample of a million: under it not even 7 bits in 8 clip.
    private const float QuietPower = 0.02f;

    /// <param name="raw">A dwell.</param>
    /// <param name="format">Its format.</param>
    /// <param name="peakPower">The mean power of its loudest frame.</param>
    /// <returns>The rails of I and of Q, which are the format's own drawn in to any pile; null if there is no such pile.</returns>
    public static (Rails I, Rails Q)? Find(ReadOnlySpan<byte> raw, SampleFormat format, float peakPower) => format switch
    {
        SampleFormat.Cu8 or SampleFormat.Cs8 when peakPower < QuietPower => null,
        SampleFormat.Cu8 => new Probe<byte>(raw, format, 127.5f, 128).Find(),
        SampleFormat.Cs8 => new Probe<sbyte>(raw, format, 0, 128).Find(),
        SampleFormat.Cs16 => new Probe<short>(raw, format, 0, 32_768).Find(),
        _ => new Probe<float>(raw, format, 0, 1).Find(),
    };

    /// <summary>Blocks spread over a dwell, read in their stored type. Even lanes are I (part 0) and odd ones Q (part 1).</summary>
    private readonly ref struct Probe<T>
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        private const int BlockValues = 128;

        // Enough for 16 samples at the usual clipping limit of one in a thousand, and four times that in a long dwell.
        private const int FewestBlocks = 256;
        private const int MostBlocks = 1024;
        private const int UsualStride = 32;

        // Blocks are dealt to groups, and an extreme counts once three groups reach it, so a glitch does not hide a rail.
        private const int Groups = 8;
        private const int GlitchedGroups = 2;

        // A noiseless carrier has 2.4 times as many values on its outermost level as on the next. Noise clipped in one
        // sample of a thousand has 10 times as many.
        private const int PileOverNextLevel = 3;
        private const int SmallestPile = 8;

        // Two steps of an 8-bit converter: what a slow DC blocker moves a rail by.
        private const float WanderOverSpan = 1f / 128;

        // A receiver at low gain toggles between a few codes, and the outermost may be the commonest. So few levels are
        // saturation only if they are as far apart as the rails of 12 bits in 16.
        private const int FewLevels = 8;
        private const float SaturatedSpan = 0.12f;

        // No radio has under 6 bits.
        private const float FewestCodes = 62;

        private readonly ReadOnlySpan<T> _values;
        private readonly SampleFormat _format;
        private readonly float _zero;
        private readonly float _fullScale;
        private readonly int _stride;
        private readonly int _blocks;

        public Probe(ReadOnlySpan<byte> raw, SampleFormat format, float zero, float fullScale)
        {
            _values = MemoryMarshal.Cast<byte, T>(raw);
            _format = format;
            _zero = zero;
            _fullScale = fullScale;
            int allBlocks = _values.Length / BlockValues;
            _stride = Math.Max(allBlocks / MostBlocks, Math.Clamp(allBlocks / FewestBlocks, 1, UsualStride));
            _blocks = allBlocks / _stride;
        }

        private static bool IsWhole => typeof(T) != typeof(float);

        public (Rails I, Rails Q)? Find()
        {
            if (_blocks < Groups)
            {
                return null;
            }

            Span<float> lows = stackalloc float[2 * Groups];
            Span<float> highs = stackalloc float[2 * Groups];
            for (int group = 0; group < Groups; group++)
            {
                (Vector<T> low, Vector<T> high) = Extremes(group, Groups, T.MinValue, T.MaxValue);
                for (int part = 0; part < 2; part++)
                {
                    lows[(part * Groups) + group] = Outermost(low, part, -1);
                    highs[(part * Groups) + group] = Outermost(high, part, 1);
                }
            }

            (float Low, float High) i = Edges(lows[..Groups], highs[..Groups]);
            (float Low, float High) q = Edges(lows[Groups..], highs[Groups..]);
            var own = Rails.Of(_format);
            (Rails I, Rails Q) exact = (Find(0, i, 0), Find(1, q, 0));
            if (exact != (own, own))
            {
                return exact;
            }

            // Removing DC makes the rails wander. A clean carrier that lingers at one phase looks the same, but not on all four.
            bool AreBothFound(Rails rails) => rails.Low != own.Low && rails.High != own.High;
            return _format.BytesPerSample() > 2
                && Find(0, i, WanderOverSpan) is var wanderingI && AreBothFound(wanderingI)
                && Find(1, q, WanderOverSpan) is var wanderingQ && AreBothFound(wanderingQ)
                ? (wanderingI, wanderingQ)
                : null;
        }

        private static (float Low, float High) Edges(Span<float> lows, Span<float> highs)
        {
            lows.Sort();
            highs.Sort();
            return (lows[GlitchedGroups], highs[^(GlitchedGroups + 1)]);
        }

        private static float Outermost(Vector<T> lanes, int part, int side)
        {
            float outermost = float.NegativeInfinity;
            for (int lane = part; lane < Vector<T>.Count; lane += 2)
            {
                outermost = float.MaxNative(outermost, side * float.CreateTruncating(lanes[lane]));
            }

            return side * outermost;
        }

        /// <summary>Values within <paramref name="levelOverSpan"/> of the span between the edges count as one level.</summary>
        private Rails Find(int part, (float Low, float High) edges, float levelOverSpan)
        {
            (float low, float high) = edges;
            var rails = Rails.Of(_format);
            if (!float.IsFinite(high - low) || high - low <= (IsWhole ? FewestCodes : 0))
            {
                return rails;
            }

            float level = IsWhole ? MathF.Floor((high - low) * levelOverSpan) : (high - low) * levelOverSpan;
            bool lowPile = Scaled(low) > rails.Low && IsPile(part, low, -1, level) && IsFlat(part, low, level, high - low);
            bool highPile = Scaled(high) < rails.High && IsPile(part, high, 1, level) && IsFlat(part, high, level, high - low);
            return (lowPile || highPile) && (high - low >= SaturatedSpan * _fullScale || HasManyLevels(part))
                ? new Rails(lowPile ? Scaled(low + level) : rails.Low, highPile ? Scaled(high - level) : rails.High)
                : rails;
        }

        private float Scaled(float stored) => (stored - _zero) / _fullScale;

        /// <summary>Whether far more values lie on an edge than on the next level in, or beyond it. A side is 1 at the top and -1 at the bottom.</summary>
        private bool IsPile(int part, float edge, int side, float level)
        {
            int pile = Count(part, edge - level, edge + level);
            if (pile < SmallestPile)
            {
                return false;
            }

            T inside = T.CreateSaturating(edge - (side * level));
            float next = side > 0
                ? Outermost(Extremes(0, 1, T.MinValue, inside).High, part, side)
                : Outermost(Extremes(0, 1, inside, T.MaxValue).Low, part, side);
            return pile > PileOverNextLevel * Count(part, next, next - (2 * side * level))
                && pile > PileOverNextLevel * (Count(part, edge - (side * level), side * float.MaxValue) - pile);
        }

        /// <summary>
        /// Whether the other part ranges widely while this one stays on an edge. Clipping cuts a flat side into the IQ plane.
        /// A clean carrier that lingers near an extreme only grazes it, along the chord of a circle.
        /// </summary>
        private bool IsFlat(int part, float edge, float level, float span)
        {
            const float ShortestSideOverSpan = 0.1f;
            float low = float.PositiveInfinity;
            float high = float.NegativeInfinity;
            for (int block = 0; block < _blocks; block++)
            {
                ReadOnlySpan<T> values = MemoryMarshal.Cast<Vector<T>, T>(Block(block));
                for (int at = part; at < BlockValues; at += 2)
                {
                    if (Math.Abs(float.CreateTruncating(values[at]) - edge) <= level)
                    {
                        low = Math.Min(low, float.CreateTruncating(values[at ^ 1]));
                        high = Math.Max(high, float.CreateTruncating(values[at ^ 1]));
                    }
                }
            }

            float chord = 2 * MathF.Sqrt(2 * level * span);
            return high - low >= chord + (ShortestSideOverSpan * span);
        }

        /// <summary>In each lane, the lowest value over <paramref name="over"/> and the highest under <paramref name="under"/>.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private (Vector<T> Low, Vector<T> High) Extremes(int first, int step, T over, T under)
        {
            bool takesAll = over == T.MinValue && under == T.MaxValue;
            Vector<T> low = new(T.MaxValue);
            Vector<T> high = new(T.MinValue);
            for (int block = first; block < _blocks; block += step)
            {
                foreach (Vector<T> x in Block(block))
                {
                    low = Vector.MinNative(low, takesAll ? x : Vector.ConditionalSelect(Vector.GreaterThan(x, new Vector<T>(over)), x, low));
                    high = Vector.MaxNative(high, takesAll ? x : Vector.ConditionalSelect(Vector.LessThan(x, new Vector<T>(under)), x, high));
                }
            }

            return (low, high);
        }

        /// <summary>How many values lie from one bound to the other, both included.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int Count(int part, float from, float to)
        {
            // The other part's lanes get a range that nothing is in.
            Span<T> lowest = stackalloc T[Vector<T>.Count];
            Span<T> highest = stackalloc T[Vector<T>.Count];
            for (int lane = 0; lane < lowest.Length; lane++)
            {
                lowest[lane] = lane % 2 == part ? T.CreateSaturating(Math.Min(from, to)) : T.MaxValue;
                highest[lane] = lane % 2 == part ? T.CreateSaturating(Math.Max(from, to)) : T.MinValue;
            }

            Vector<T> low = new(lowest);
            Vector<T> high = new(highest);
            int count = 0;
            for (int block = 0; block < _blocks; block++)
            {
                foreach (Vector<T> x in Block(block))
                {
                    count += Vector.CountWhereAllBitsSet(Vector.GreaterThanOrEqual(x, low) & Vector.LessThanOrEqual(x, high));
                }
            }

            return count;
        }

        private bool HasManyLevels(int part)
        {
            Span<T> seen = stackalloc T[FewLevels];
            int levels = 0;
            for (int at = part; at < _values.Length; at += 2)
            {
                if (!seen[..levels].Contains(_values[at]))
                {
                    if (levels == FewLevels)
                    {
                        return true;
                    }

                    seen[levels++] = _values[at];
                }
            }

            return false;
        }

        /// <summary>One block of each stride. Its place moves by the golden ratio, so that bursts with a period cannot always fall between.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ReadOnlySpan<Vector<T>> Block(int index)
        {
            const int GoldenFraction = 40_503;
            int place = ((ushort)(index * GoldenFraction) * _stride) >> 16;
            return MemoryMarshal.Cast<T, Vector<T>>(_values.Slice(((index * _stride) + place) * BlockValues, BlockValues));
        }
    }
}
