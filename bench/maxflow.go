package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample/cuts"
	"github.com/flowd-engine/flowd/network"
)

// cutPatience is the CPU seconds after which a library is stopped, reading included.
const cutArcs, cutPatience = 1 << 20, 5

// raceMaximumFlows races on the families and the DIMACS files that are named, or else on every family.
func raceMaximumFlows(names []string) {
	dir := must(os.MkdirTemp("", "flowd-bench"))
	defer os.RemoveAll(dir)
	peer := filepath.Join(dir, "peer")
	run(exec.Command("g++", "-O3", "-march=native", "-w", "-I/usr/include/maxflow-3.0",
		"-o", peer, "bench/maxflow/peer.cc", "-llemon", "-lmaxflow"))
	if len(names) == 0 {
		for _, family := range cuts.Families {
			names = append(names, family.Name)
		}
	}
	heading("Network", "Arcs", "Fastest library, s", "flowd, s", "Ratio")
	for _, name := range names {
		path := name
		if i := slices.IndexFunc(cuts.Families, func(f cuts.Family) bool { return f.Name == name }); i >= 0 {
			path = filepath.Join(dir, "network.max")
			file := must(os.Create(path))
			must(0, errors.Join(bridge.Write(file, cuts.Families[i].Generate(cutArcs, 1), bridge.DIMACS), file.Close()))
		}
		compareMaximumFlow(filepath.Base(name), path, peer, "BK", "Boost", "LEMON")
	}
}

func compareMaximumFlow(name, path, peer string, libraries ...string) {
	n := readFile(path).(*network.Network)
	var r *network.Result
	ours := median(func() float64 {
		r = nil
		debug.FreeOSMemory() // flowd must pay for fresh memory, as the libraries do.
		r = solve(n, config.Options{})
		return r.SolveSeconds
	})
	best, theirs := "none in time", float64(cutPatience)
	for _, library := range libraries {
		out, _ := exec.Command(peer, library, strconv.Itoa(cutPatience), path).Output() // a failure prints nothing to scan
		var value string
		var seconds float64
		if _, err := fmt.Fscan(bytes.NewReader(out), &value, &seconds); err != nil {
			continue
		}
		if value != r.Objective.String() {
			log.Fatalf("%s: flowd has %v, and %s %s", name, r.Objective, library, value)
		}
		if seconds < theirs {
			best, theirs = library, seconds
		}
	}
	row(name, n.Arcs(), fmt.Sprintf("%.3g (%s)", theirs, best), ours, theirs/ours)
}
