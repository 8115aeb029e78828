using SdrSensor.Commands;

if (args is ["run" or "scan" or "analyze" or "calibrate" or "doctor" or "evaluate", ..] && !args.Any(arg => arg is "-h" or "--help"))
{
    new Thread(Warmup.CompileKernels) { IsBackground = true }.Start();
}

return await Cli.RunAsync(args, Terminal.OfProcess());
