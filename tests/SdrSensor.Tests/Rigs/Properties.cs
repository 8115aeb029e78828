using CsCheck;

namespace SdrSensor.Tests.Rigs;

internal static class Properties
{
    /// <summary>Checks a property on the same cases every run. CsCheck's own seed fixes only the first.</summary>
    public static void Seeded<T>(this Gen<T> generator, Action<T> check)
    {
        var random = new PCG(1, 1);
        for (int i = 0; i < 200; i++)
        {
            check(generator.Generate(random, null, out _));
        }
    }
}
