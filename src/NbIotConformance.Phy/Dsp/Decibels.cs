namespace NbIotConformance.Phy.Dsp;

public static class Decibels
{
    public static double ToPower(double db) => Math.Pow(10, db / 10);

    public static double ToAmplitude(double db) => Math.Pow(10, db / 20);

    public static double FromPower(double ratio) => 10 * Math.Log10(ratio);
}
