using System.CommandLine;

return new RootCommand("Tests NB-IoT base-station receivers against TS 36.104 and TS 36.141.").Parse(args).Invoke();
