package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// nashTolerance is about the largest relative error that Kallio and Ruszczyński report.
const nashTolerance, netlibLimit = 5e-4, 20 * time.Second

func netlib(dir string) {
	if dir == "" {
		fmt.Println("\nGive a folder of Netlib's MPS files for the table of Kallio and Ruszczyński.")
		return
	}
	heading("Problem", "Paper", "`nash`", "s", "`altstep`", "s", "`altstep` to 1e-6, s", "CLP, s")
	for _, p := range []struct {
		name       string
		iterations int
	}{{"stocfor3", 4745}, {"80bau3b", 21064}, {"stocfor2", 3408}, {"degen3", 9748}, {"sctap3", 2672}, {"pilot", 21022}} {
		paths := append(must(filepath.Glob(filepath.Join(dir, p.name+".mps*"))), filepath.Join(dir, p.name+".mps"))
		lp := readFile(paths[0])
		try := func(method string, tolerance float64) (iterations, seconds any) {
			r := solve(lp, config.Options{Method: method, Tolerance: tolerance, TimeLimit: netlibLimit})
			if r.Status != network.StatusOptimal {
				return fmt.Sprint("over ", r.Iterations), "limit"
			}
			return r.Iterations, r.SolveSeconds
		}
		nash, nashSeconds := try(config.MethodNash, nashTolerance)
		step, stepSeconds := try(config.MethodAltstep, nashTolerance)
		_, fine := try(config.MethodAltstep, 1e-6)
		row(p.name, p.iterations, nash, nashSeconds, step, stepSeconds, fine, clp(lp))
	}
}

// clp returns the time that Debian's coinor-clp reports for its solve.
func clp(lp network.Problem) string {
	file := must(os.CreateTemp("", "flowd-*.mps"))
	defer os.Remove(file.Name())
	must(0, bridge.Write(file, lp, bridge.MPS))
	must(0, file.Close())
	out, _ := exec.Command("clp", file.Name(), "-solve").Output() // a failure prints nothing to match
	if match := regexp.MustCompile(`Optimal objective .* time ([\d.]+)`).FindSubmatch(out); match != nil {
		return string(match[1])
	}
	return "not run"
}
