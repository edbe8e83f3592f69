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
	"strings"
	"time"

	"github.com/flowd-engine/flowd/bridge"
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

func race(files []string) {
	dir := must(os.MkdirTemp("", "flowd-bench"))
	defer os.RemoveAll(dir)
	flowd, peer := filepath.Join(dir, "flowd"), filepath.Join(dir, "peer")
	run(exec.Command("go", "build", "-o", flowd, "./cmd/flowd"))
	run(exec.Command("g++", "-O3", "-march=native", "-w", "-o", peer, "bench/lemon/peer.cc", "-llemon"))
	heading("Network", "Arcs", "LEMON, s", "flowd, s", "Ratio", "One core, s", "Ratio", "Reading, ratio", "Method")
	for _, path := range files {
		compare(filepath.Base(path), path, flowd, peer)
	}
	for i := 0; len(files) == 0 && i < len(networks); i++ {
		path := filepath.Join(dir, "network.min")
		run(exec.Command(flowd, append([]string{"gen", "-o", path}, strings.Fields(networks[i][1])...)...))
		if n := readFile(path).(*network.Network); n.Kind == network.Assignment { // LEMON reads only "p min"
			n.Kind = network.MinCost
			file := must(os.Create(path))
			must(0, errors.Join(bridge.Write(file, n, bridge.DIMACS), file.Close()))
		}
		compare(networks[i][0], path, flowd, peer)
	}
}

// lemon runs both algorithms, but gives up on the second once it is the slower.
func lemon(peer, path string) (algorithm, objective string, reading, solving float64) {
	solving = math.Inf(1)
	patience := time.Hour
	for _, name := range []string{"scaling", "simplex"} {
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		began := time.Now()
		out, _ := exec.CommandContext(ctx, peer, name, path).Output() // a failure prints nothing to scan
		cancel()
		var cost string
		var read, solve float64
		if _, err := fmt.Fscan(bytes.NewReader(out), &cost, &read, &solve); err == nil && solve < solving {
			algorithm, objective, reading, solving, patience = name, cost, read, solve, time.Since(began)+time.Second
		}
	}
	return algorithm, objective, reading, solving
}

func compare(name, path, flowd, peer string) {
	algorithm, objective, theirReading, theirs := lemon(peer, path)
	var r network.Result
	solve := func(env ...string) func() float64 {
		return func() float64 {
			cmd := exec.Command(flowd, "solve", path, "--json")
			cmd.Env = env
			if must(0, json.Unmarshal(run(cmd), &r)); !r.Exact || r.Objective.String() != objective {
				log.Fatalf("%s: flowd has %v, and LEMON %s", name, r.Objective, objective)
			}
			return r.SolveSeconds
		}
	}
	var arcs int
	ours, single, reading := median(solve()), median(solve("GOMAXPROCS=1")), median(func() float64 {
		began := time.Now()
		_, arcs = readFile(path).Size()
		return time.Since(began).Seconds()
	})
	row(name, arcs, fmt.Sprintf("%.3g (%s)", theirs, algorithm),
		ours, theirs/ours, single, theirs/single, theirReading/reading, r.Method)
}
