package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/sample/shape"
	"github.com/flowd-engine/flowd/network"
)

// NETGEN's parameters for some networks of 2^k nodes and eight arcs a node.
func sparse(k int, supply float64) string {
	ends := 1 << (k / 2)
	return fmt.Sprint("1 1 ", 1<<k, ends, ends, 8<<k, " 1 10000 ", int(supply)*ends, " 0 0 100 100 1 1000")
}

func transport(k, supply int) string {
	return fmt.Sprint("1 1 ", 1<<k, 1<<k/2, 1<<k/2, 8<<k, " 1 10000 ", supply<<k/2, " 0 0 100 100 1 1000")
}

// networks are arguments of flowd gen.
var networks = [][2]string{
	{"sparse 12", "netgen " + sparse(12, 1000)},
	{"sparse 16", "netgen " + sparse(16, 1000)},
	{"sparse 18", "netgen " + sparse(18, 1000)},
	{"light 18", "netgen " + sparse(18, 10)},
	{"dense 14", "netgen 1 1 16384 128 128 2097152 1 10000 128000 0 0 100 100 1 1000"},
	{"assign 18", "netgen " + transport(18, 1)},
	{"transport 17", "netgen " + transport(17, 100)},
	{"clouds 12", "clouds --size 2048"},
	{"plume 12", "plume --size 2048"},
	{"streets 18", "streets --size 512"},
	{"pixels 16", "pixels --size 256"},
}

func run(cmd *exec.Cmd) []byte {
	cmd.Stderr = os.Stderr
	return must(cmd.Output())
}

// contest is flowd and LEMON, built in a folder of their own.
type contest struct {
	dir, flowd, peer string
	ratios           []float64
}

func buildContest() *contest {
	dir := must(os.MkdirTemp("", "flowd-bench"))
	c := &contest{dir: dir, flowd: filepath.Join(dir, "flowd"), peer: filepath.Join(dir, "peer")}
	run(exec.Command("go", "build", "-o", c.flowd, "./cmd/flowd"))
	run(exec.Command("g++", "-O3", "-march=native", "-w", "-o", c.peer, "bench/lemon/peer.cc", "-llemon"))
	return c
}

func newContest() *contest {
	c := buildContest()
	heading("Network", "Arcs", "LEMON, s", "flowd, s", "Ratio", "One core, s", "Ratio", "Method")
	return c
}

func (c *contest) end() {
	var logs float64
	for _, ratio := range c.ratios {
		logs += math.Log(ratio)
	}
	fmt.Printf("\nThe geometric mean is %.3g, and the worst %.3g.\n", math.Exp(logs/float64(len(c.ratios))), slices.Min(c.ratios))
	must(0, os.RemoveAll(c.dir))
}

func race(files []string) {
	c := newContest()
	defer c.end()
	for _, path := range files {
		c.compare(filepath.Base(path), path)
	}
	for i := 0; len(files) == 0 && i < len(networks); i++ {
		path := filepath.Join(c.dir, "generated.min")
		run(exec.Command(c.flowd, append([]string{"gen", "-o", path}, strings.Fields(networks[i][1])...)...))
		c.compareNetwork(networks[i][0], readFile(path).(*network.Network))
	}
}

func raceShapes(heldOut bool, size int) {
	c := newContest()
	defer c.end()
	for _, s := range shape.All {
		if s.HeldOut == heldOut {
			c.compareNetwork(fmt.Sprint(s.Name, " ", size), s.Network(size, 1))
		}
	}
}

func (c *contest) compareNetwork(name string, n *network.Network) {
	c.compare(name, c.writeForLEMON(n))
}

func (c *contest) writeForLEMON(n *network.Network) (path string) {
	n.Kind = network.MinCost // LEMON reads only "p min".
	file := must(os.Create(filepath.Join(c.dir, "network.min")))
	must(0, errors.Join(bridge.Write(file, n, bridge.DIMACS), file.Close()))
	return file.Name()
}

// patience is how long LEMON may take. Its time then counts as that, and the true ratio is higher.
const patience = 30 * time.Second

// lemon runs both algorithms, but gives up on the second once it is the slower.
func (c *contest) lemon(path string) (algorithm, objective string, seconds float64) {
	algorithm, seconds = "stopped", patience.Seconds()
	limit := patience
	for _, name := range []string{"scaling", "simplex"} {
		ctx, cancel := context.WithTimeout(context.Background(), limit)
		began := time.Now()
		out, _ := exec.CommandContext(ctx, c.peer, name, path).Output() // A failure prints nothing to scan.
		cancel()
		var cost string
		var reading, solving float64
		if _, err := fmt.Fscan(bytes.NewReader(out), &cost, &reading, &solving); err == nil && solving < seconds {
			algorithm, objective, seconds, limit = name, cost, solving, time.Since(began)+time.Second/2
		}
	}
	return algorithm, objective, seconds
}

func (c *contest) compare(name, path string) {
	algorithm, objective, theirs := c.lemon(path)
	var r network.Result
	solve := func(env ...string) float64 {
		cmd := exec.Command(c.flowd, "solve", path, "--json")
		cmd.Env = env
		must(0, json.Unmarshal(run(cmd), &r))
		if !r.Exact || objective != "" && r.Objective.String() != objective {
			log.Fatalf("%s: flowd has %v, and LEMON %s", name, r.Objective, objective)
		}
		return r.SolveSeconds
	}
	ours, single := median(func() float64 { return solve() }), solve("GOMAXPROCS=1")
	_, arcs := readFile(path).Size()
	c.ratios = append(c.ratios, theirs/ours)
	row(name, arcs, fmt.Sprintf("%.3g (%s)", theirs, algorithm), ours, theirs/ours, single, theirs/single, r.Method)
}
