package main

import (
	"cmp"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/daemon"
)

// rootCommand runs the daemon. It sets began once the command line has been understood.
func rootCommand(began *bool) *cobra.Command {
	var name string
	root := &cobra.Command{
		Use:   "flowd",
		Short: "Solve network flow problems exactly, here or as a service on NATS",
		Long:  "flowd solves network flow problems exactly. With no command it runs the daemon, with NATS embedded.",
		Example: `  flowd solve examples/shipping.min
  flowd --config cluster.yaml
  flowd submit examples/netgen.txt --wait`,
		Version: daemon.Version(), Args: cobra.NoArgs, SilenceErrors: true, SilenceUsage: true,
		PersistentPreRun: func(*cobra.Command, []string) { *began = true },
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := configuration(cmd)
			if err != nil {
				return err
			}
			c.Name = cmp.Or(name, c.Name)
			c, err = c.ForDaemon()
			if err != nil {
				return badInput("%v", err)
			}
			limitHeap(c.Jobs.Memory)
			log := logger(c.Log)
			return daemon.Run(cmd.Context(), c, log, func(at daemon.Addresses) {
				log.Info("ready", "name", c.Name, "nats", at.NATS, "http", at.HTTP, "version", daemon.Version())
			})
		},
	}
	root.PersistentFlags().String("config", "", "configuration `file`, such as cluster.yaml")
	root.Flags().StringVar(&name, "name", "", "this daemon's name, which picks its entry in cluster.members")
	root.AddCommand(solveCommand(), submitCommand(), watchCommand(), resultCommand(), cancelCommand(), jobsCommand(),
		workersCommand(), plotCommand(), modelCommand(), checkCommand(), convertCommand(), genCommand(), pipeCommand(),
		versionCommand())
	return root
}

// configuration loads the file that --config names, and the environment.
func configuration(cmd *cobra.Command) (config.Config, error) {
	c, err := config.Load(cmd.Flag("config").Value.String())
	if err != nil {
		return c, badInput("%v", err)
	}
	return c, nil
}

func logger(c config.Log) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(c.Level)) // checked with the configuration
	if c.Format == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
}
