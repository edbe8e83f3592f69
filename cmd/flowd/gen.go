package main

import (
	"cmp"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func genCommand() *cobra.Command {
	var path string
	write := func(p network.Problem) error {
		format := bridge.DIMACS
		switch p.(type) {
		case *network.MDP:
			format = bridge.CSV
		case *network.Multiflow:
			format = bridge.JSON
		}
		return create(path, func(w io.Writer) error { return bridge.Write(w, p, cmp.Or(formatOf(path), format)) })
	}
	gen := &cobra.Command{
		Use: "gen KIND", Short: "Generate a problem",
		Example: "  flowd gen streets --size 512 -o streets.min", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return badInput(`name a kind; "flowd gen --help" lists them`) },
	}
	gen.PersistentFlags().StringVarP(&path, "output", "o", "", "write to a `file`, not to standard output")
	gen.AddCommand(&cobra.Command{
		Use: "netgen SEED NUMBER NODES SOURCES SINKS ARCS MINCOST MAXCOST SUPPLY " +
			"TSOURCES TSINKS HIGHCOST% CAPACITATED% MINCAP MAXCAP",
		Short:   "A random network from NETGEN's fifteen parameters",
		Long:    "A random network from NETGEN's fifteen parameters. Put -- before them if one is negative.",
		Example: "  flowd gen netgen 1 1 4096 64 64 32768 1 10000 64000 0 0 100 100 1 1000",
		RunE: func(_ *cobra.Command, args []string) error {
			if _, err := netgen.ParseParameters(strings.Fields(strings.Join(args, " "))); err != nil {
				return err
			}
			problem, _, err := bridge.Read(strings.NewReader(strings.Join(args, " ")))
			if err != nil {
				return err
			}
			return write(problem)
		},
	},
		sized("streets", "A square grid of streets with a few depots", "the grid's side", netgen.Streets, write),
		sized("pixels", "The earth mover's distance between two square pictures", "the pictures' side", netgen.Pixels, write),
		sized("clouds", "Dense transport between two clouds of points", "points in each cloud", netgen.Clouds, write),
		sized("plume", "Dense transport from a crowded cloud to a wide one", "points in each cloud", netgen.Plume, write),
		productsCommand(write), tripsCommand(write), mdpCommand(write))
	return gen
}

func mdpCommand(write func(network.Problem) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: "mdp", Short: "A decision process, random or on a grid",
		Example: "  flowd gen mdp --states 100000 -o random.csv\n  flowd gen mdp --grid 300 -o grid.csv", Args: cobra.NoArgs,
	}
	states := cmd.Flags().Int("states", 1000, "states of a random process")
	side := cmd.Flags().Int("grid", 0, "make a grid with this side instead")
	actions := cmd.Flags().Int("actions", 4, "actions in each state")
	successors := cmd.Flags().Int("successors", 5, "transitions of each action of a random process")
	seed := seedFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		onGrid := cmd.Flags().Changed("grid")
		size := float64(*states) * float64(*successors)
		if onGrid {
			size = 5 * float64(*side) * float64(*side)
		}
		switch {
		case onGrid && (*side < 1 || cmd.Flags().Changed("states") || cmd.Flags().Changed("successors")):
			return badInput("--grid must be at least 1, and excludes --states and --successors")
		case min(*states, *actions, *successors) < 1 || size*float64(*actions) > float64(min(1<<30, memory.Total()/64)):
			return errSizes
		case onGrid:
			return write(netgen.GridMDP(*side, *actions, *seed))
		}
		return write(netgen.RandomMDP(*states, *actions, *successors, *seed))
	}
	return cmd
}

func productsCommand(write func(network.Problem) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: "products", Short: "A supply chain whose products share its lanes",
		Example: "  flowd gen products --shops 200 --products 12 -o products.json", Args: cobra.NoArgs,
	}
	shops := cmd.Flags().Int("shops", 100, "shops, each of which wants every product")
	products := cmd.Flags().Int("products", 8, "products")
	seed := seedFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		if min(*shops, *products) < 1 || !fitsAsJSON(4*float64(*shops)*float64(*products)) {
			return errSizes
		}
		return write(netgen.Products(*shops, *products, *seed))
	}
	return cmd
}

func tripsCommand(write func(network.Problem) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: "trips", Short: "Trips on a square grid of streets",
		Example: "  flowd gen trips --size 20 --trips 500 -o trips.json", Args: cobra.NoArgs,
	}
	side, trips := cmd.Flags().Int("size", 16, "the grid's side"), cmd.Flags().Int("trips", 200, "trips")
	seed := seedFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		if *side < 2 {
			return badInput("--size must be at least 2")
		}
		if *trips < 1 || !fitsAsJSON(5*float64(*side)*float64(*side)+float64(*trips)) {
			return errSizes
		}
		return write(netgen.Trips(*side, *trips, *seed))
	}
	return cmd
}

var errSizes = badInput("the sizes must be at least 1, and fit this machine's memory")

// fitsAsJSON reports whether there is memory to make so many arcs, supplies or trips, and to write them.
func fitsAsJSON(items float64) bool {
	const bytesPerItem = 1 << 10
	return items*bytesPerItem <= float64(memory.Total())
}

func seedFlag(cmd *cobra.Command) *int64 {
	return cmd.Flags().Int64("seed", 1, "the same seed gives the same problem")
}

// sized makes the command for a kind whose nodes or arcs grow with the square of one size.
func sized(
	kind, short, size string, generate func(int, int64) *network.Network, write func(network.Problem) error,
) *cobra.Command {
	cmd := &cobra.Command{Use: kind, Short: short, Example: "  flowd gen " + kind + " --size 64 --seed 2", Args: cobra.NoArgs}
	side, seed := cmd.Flags().Int("size", 256, size), seedFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		const largest = 1 << 13
		if s := int64(*side); s < 2 || s > largest || memory.Footprint(0, s*s) > memory.Total() {
			return badInput("--size must be from 2 to %d, and fit this machine's memory", largest)
		}
		return write(generate(*side, *seed))
	}
	return cmd
}
