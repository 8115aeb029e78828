using MathNet.Numerics.LinearAlgebra;

namespace SdrSensor.Sensing.Paper;

/// <summary>
/// T_p,0 = T_p + 1/2 [trace(eta^-1 eta_e - I) + log(det eta / det eta_e)]: the whole Kullback-Leibler distance, kept
/// for comparison. It is taken over the L bins of T_p, since M segments give a singular eta_e on M bins or more.
/// </summary>
internal static class FullKlStatistic
{
    /// <returns>NaN where there are too few segments.</returns>
    public static double Measure(SegmentDft segments, double tp, double noiseVariance)
    {
        int count = segments.Count;
        int bins = segments[0].Length;
        if (count <= bins)
        {
            return double.NaN;
        }

        Matrix<double> xi = Matrix<double>.Build.Dense(count, bins, (s, k) => segments[s][k].Norm() / noiseVariance);
        Vector<double> mean = xi.ColumnSums() / count;
        double carrierSigma = Math.Sqrt(Math.Max(1, (2 * mean[bins / 2]) - 1));

        // Scaled by each bin's deviation under a CW, the sample covariance is eta^-1 eta_e.
        Matrix<double> whitened = xi.MapIndexed((_, k, value) => (value - mean[k]) / (k == bins / 2 ? carrierSigma : 1));
        Matrix<double> ratio = whitened.TransposeThisAndMultiply(whitened) / (count - 1);
        return tp + ((ratio.Trace() - bins - Math.Log(Math.Abs(ratio.Determinant()))) / 2);
    }
}
