using SdrSensor.Commands;

new Thread(Warmup.CompileKernels) { IsBackground = true }.Start();
return await Cli.RunAsync(args, Terminal.OfProcess());
