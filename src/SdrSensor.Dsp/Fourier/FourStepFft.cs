using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp.Fourier;

/// <summary>
/// The samples as a matrix: transform its columns, twiddle, transpose, and transform the columns again. Each step works
/// on a strip one vector wide, which stays in the first-level cache, so the whole array is crossed only twice.
/// </summary>
internal sealed unsafe class FourStepFft<T> : Fft
    where T : struct, ILanes<T>
{
    // A gap after each strip keeps the transpose's stores out of a single cache set.
    private const int StripPadding = 16;

    private readonly int _height, _width;
    private readonly ColumnFft<T> _first, _second;
    private readonly FloatBuffer _twiddles = new();

    /// <param name="length">At least the square of the number of lanes.</param>
    public FourStepFft(int length)
        : base(length)
    {
        _height = 1 << (BitOperations.Log2((uint)length) / 2);
        _width = length / _height;
        (_first, _second) = (new ColumnFft<T>(_height), new ColumnFft<T>(_width));
        FillTwiddles(_twiddles.Take(2 * length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override void Transform(IqSpan data)
    {
        int row = 2 * T.Count, strip = (row * _width) + StripPadding;
        fixed (float* re = data.Re, im = data.Im, twiddles = _twiddles.Take(2 * Length), scratch = Scratch.Take((2 + (_height / T.Count)) * strip))
        {
            Rows work = Packed(scratch), column = Packed(scratch + strip);
            float* strips = scratch + (2 * strip);
            for (int c = 0; c < _width; c += T.Count)
            {
                _first.Transform(new Rows(re + c, im + c, _width), work, column);
                Twiddle(column.Re, twiddles + (2L * c * _height), _height);
                for (int r = 0; r < _height / T.Count; r++)
                {
                    Transpose(column.Re + (r * T.Count * row), strips + (r * strip) + (c * row));
                }
            }

            for (int r = 0; r < _height; r += T.Count, strips += strip)
            {
                _second.Transform(Packed(strips), work, new Rows(re + r, im + r, _height));
            }
        }
    }

    /// <summary>Rows that follow one another, each a vector of real parts and then one of imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Rows Packed(float* start) => new(start, start + T.Count, 2 * T.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Twiddle(float* x, float* twiddles, int rows)
    {
        for (; rows > 0; rows--, x += 2 * T.Count, twiddles += 2 * T.Count)
        {
            ColumnFft<T>.StoreProduct(T.Load(x), T.Load(x + T.Count), T.Load(twiddles), T.Load(twiddles + T.Count), x, x + T.Count);
        }
    }

    /// <summary>Transposes one square of packed rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(float* source, float* destination)
    {
        nint row = 2 * T.Count;
        for (nint lane = 0; lane < T.Count; lane += Tile.Size)
        {
            for (nint r = 0; r < T.Count; r += Tile.Size)
            {
                float* from = source + (r * row) + lane, to = destination + (lane * row) + r;
                Tile.LoadTransposed(from, row).Store(to, row);
                Tile.LoadTransposed(from + T.Count, row).Store(to + T.Count, row);
            }
        }
    }

    /// <summary>exp(-2 pi j row column / N), as packed rows in the order that they are used.</summary>
    private void FillTwiddles(Span<float> twiddles)
    {
        for (int column = 0; column < _width; column++)
        {
            Complex step = IqMath.Phasor(-(double)column / Length), root = Complex.One;
            for (int row = 0, at = (2 * _height * (column - (column % T.Count))) + (column % T.Count); row < _height; row++, at += 2 * T.Count, root *= step)
            {
                (twiddles[at], twiddles[at + T.Count]) = ((float)root.Real, (float)root.Imaginary);
            }
        }
    }
}
