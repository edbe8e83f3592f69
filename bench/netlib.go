package main

import (
	"fmt"
	"path/filepath"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// nashTolerance is about the largest relative error that Kallio and Ruszczyński report.
const nashTolerance, netlibLimit = 5e-4, 25_000

func netlib(dir string) {
	if dir == "" {
		fmt.Println("\nGive a folder of Netlib's MPS files for the table of Kallio and Ruszczyński.")
		return
	}
	heading("Problem", "Paper", "`nash`", "`altstep`")
	for _, p := range []struct {
		name       string
		iterations int
	}{{"stocfor3", 4745}, {"80bau3b", 21064}, {"stocfor2", 3408}, {"degen3", 9748}, {"sctap3", 2672}, {"pilot", 21022}} {
		paths := append(must(filepath.Glob(filepath.Join(dir, p.name+".mps*"))), filepath.Join(dir, p.name+".mps"))
		lp := readFile(paths[0])
		iterations := func(method string) any {
			r := solve(lp, config.Options{Method: method, Tolerance: nashTolerance, MaxIterations: netlibLimit})
			if r.Status != network.StatusOptimal {
				return fmt.Sprint("over ", r.Iterations)
			}
			return r.Iterations
		}
		row(p.name, p.iterations, iterations(config.MethodNash), iterations(config.MethodAltstep))
	}
}
