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
        // 128 takes three passes, as 256 does, and 64 takes two.
        _height = length == 128 * 128 ? 64 : 1 << (BitOperations.Log2((uint)length) / 2);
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
                TwiddleAndTranspose(column.Re, twiddles + (2L * c * _height), strips + (c * row), strip);
            }

            for (int r = 0; r < _height; r += T.Count, strips += strip)
            {
                _second.Transform(Packed(strips), Packed(strips), new Rows(re + r, im + r, _height));
            }
        }
    }

    /// <summary>Rows that follow one another, each a vector of real parts and then one of imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Rows Packed(float* start) => new(start, start + T.Count, 2 * T.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T Re, T Im) Product(float* x, float* y)
    {
        T xr = T.Load(x), xi = T.Load(x + T.Count), yr = T.Load(y), yi = T.Load(y + T.Count);
        return (T.MultiplySubtract(xr, yr, xi * yi), T.MultiplyAdd(xr, yi, xi * yr));
    }

    /// <summary>Stores four rows as four lanes of as many packed rows as a vector has lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTransposed(T a, T b, T c, T d, float* to)
    {
        nint row = 2 * T.Count;
        (a, c, b, d) = (T.ZipLow(a, c), T.ZipHigh(a, c), T.ZipLow(b, d), T.ZipHigh(b, d));
        T.ZipLow(a, b).StoreGroups(to, Tile.Size * row);
        T.ZipHigh(a, b).StoreGroups(to + row, Tile.Size * row);
        T.ZipLow(c, d).StoreGroups(to + (2 * row), Tile.Size * row);
        T.ZipHigh(c, d).StoreGroups(to + (3 * row), Tile.Size * row);
    }

    /// <summary>Each square of a column's packed rows goes, transposed, to its place in the next strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TwiddleAndTranspose(float* column, float* twiddles, float* strips, nint strip)
    {
        nint row = 2 * T.Count;
        for (int r = 0; r < _height; r += T.Count, strips += strip)
        {
            for (nint lane = 0; lane < T.Count; lane += Tile.Size, column += Tile.Size * row, twiddles += Tile.Size * row)
            {
                (T Re, T Im) a = Product(column, twiddles), b = Product(column + row, twiddles + row);
                (T Re, T Im) c = Product(column + (2 * row), twiddles + (2 * row)), d = Product(column + (3 * row), twiddles + (3 * row));
                StoreTransposed(a.Re, b.Re, c.Re, d.Re, strips + lane);
                StoreTransposed(a.Im, b.Im, c.Im, d.Im, strips + lane + T.Count);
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
