package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

// raceMatrices races on the families of matrices that are named, or else on all.
func raceMatrices(names []string) {
	const side = 2048
	dir := must(os.MkdirTemp("", "flowd-bench"))
	defer os.RemoveAll(dir)
	flowd, peer, path := filepath.Join(dir, "flowd"), filepath.Join(dir, "peer"), filepath.Join(dir, "matrix.min")
	run(exec.Command("go", "build", "-o", flowd, "./cmd/flowd"))
	run(exec.Command("g++", "-O3", "-march=native", "-w", "-o", peer, "bench/lemon/peer.cc", "-llemon"))
	heading("Family", "Held out", "Size", "LEMON, s", "SciPy, s", "POT, s", "flowd, s", "Ratio")
	for _, family := range matrices.Families {
		if len(names) > 0 && !slices.Contains(names, family.Name) {
			continue
		}
		m := family.Draw(side, 1)
		file := must(os.Create(path))
		must(0, errors.Join(bridge.Write(file, m, bridge.DIMACS), file.Close()))
		var r network.Result
		ours := median(func() float64 {
			must(0, json.Unmarshal(run(exec.Command(flowd, "solve", path, "--json")), &r))
			return r.SolveSeconds
		})
		var objective, reading, lemon float64
		out := run(exec.Command(peer, "simplex", path))
		must(fmt.Sscan(string(out), &objective, &reading, &lemon))
		if !r.Exact || objective != r.Objective.Float64() {
			log.Panicf("%s: flowd has %v, and LEMON %v", family.Name, r.Objective, objective)
		}
		scipy, pot := pythonPeers(m, objective)
		row(family.Name, family.HeldOut, fmt.Sprint(m.Rows, " × ", m.Columns), lemon, scipy, pot, ours,
			min(lemon, scipy, pot)/ours)
	}
}

// pythonPeers returns the seconds that SciPy and POT take. Those of one that cannot take the matrix are infinite.
func pythonPeers(m *network.Matrix, objective float64) (scipy, pot float64) {
	costs := slices.Clone(m.Cost.Floats())
	for cell, forbidden := range m.Forbidden {
		if forbidden {
			costs[cell] = math.Inf(1)
		}
	}
	const python, script = "/usr/bin/python3", "bench/matrix_peer.py"
	cmd := exec.Command(python, script, fmt.Sprint(m.Rows), fmt.Sprint(m.Columns), fmt.Sprint(objective))
	cmd.Stdin = bytes.NewReader(must(binary.Append(nil, binary.NativeEndian, slices.Concat(m.Supply.Floats(), costs))))
	must(fmt.Sscan(string(run(cmd)), &scipy, &pot))
	return scipy, pot
}
