package main

import (
	"encoding/json"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/network"
)

// raceEpsilon times two shards of ε-relaxation against LEMON's cost scaling. Each run includes reading the file.
func raceEpsilon() {
	c := buildContest()
	heading("Network", "LEMON, s", "`epsilon`, s", "Ratio", "LEMON, CPU s", "`epsilon`, CPU s")
	for _, n := range [][2]string{
		{"sparse 16", "netgen " + sparse(16, 1000)},
		{"assign 16", "netgen " + transport(16, 1)},
		{"transport 16", "netgen " + transport(16, 100)},
		{"clouds 11", "clouds --size 1024"},
	} {
		path := filepath.Join(c.dir, "generated.min")
		run(exec.Command(c.flowd, append([]string{"gen", "-o", path}, strings.Fields(n[1])...)...))
		path = c.writeForLEMON(readFile(path).(*network.Network))
		theirs, theirTime, theirCPU := timeCommand(c.peer, "scaling", path)
		ours, ourTime, ourCPU := timeCommand(c.flowd, "solve", path, "--json", "--method", "epsilon", "--shards", "2")
		var r network.Result
		must(0, json.Unmarshal(ours, &r))
		if objective := strings.Fields(string(theirs))[0]; !r.Exact || r.Objective.String() != objective {
			log.Fatalf("%s: flowd has %v, and LEMON %s", n[0], r.Objective, objective)
		}
		row(n[0], theirTime, ourTime, theirTime/ourTime, theirCPU, ourCPU)
	}
	must(0, os.RemoveAll(c.dir))
}

// timeCommand returns the output, the seconds and the CPU seconds of the median run.
func timeCommand(program string, args ...string) (out []byte, seconds, cpu float64) {
	cpuOfRun := map[float64]float64{}
	seconds = median(func() float64 {
		cmd, began := exec.Command(program, args...), time.Now()
		out = run(cmd)
		took := time.Since(began).Seconds()
		cpuOfRun[took] = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		return took
	})
	return out, seconds, cpuOfRun[seconds]
}
