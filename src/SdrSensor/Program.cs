using SdrSensor.Commands;

new Thread(Warmup.CompileKernels) { IsBackground = true }.Start();
return await Cli.RunAsync(args, new Terminal(Console.Out, Console.Error));
