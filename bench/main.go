// Command bench prints the tables of docs/performance.md and docs/papers.md. Run it
// from the root of a clone:
//
//	go run ./bench              races LEMON; needs g++ and Debian's liblemon-dev
//	go run ./bench FILE.min...  races it on your own files
//	go run ./bench shapes [K]   races it on networks shaped like applications, of 2^K arcs
//	go run ./bench unseen [K]   the same, on the shapes that no solver was tuned on
//	go run ./bench costs [K]    the same, with a tenth of the costs huge, and with every cost 1, 0 or -1
//	go run ./bench maxflow      races maximum flows; also needs libboost-dev and libmaxflow-dev
//	go run ./bench matrix       races full matrices, or the families named; also needs python3-scipy and python3-pot
//	go run ./bench epsilon      races two shards of ε-relaxation against its cost scaling
//	go run ./bench warm         times warm starts
//	go run ./bench cores        times the iteration on one core and on two
//	go run ./bench picture      draws docs/convergence.svg
//	go run ./bench papers [DIR] repeats the papers' experiments; DIR holds Netlib's MPS files
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func main() {
	args := slices.Concat(os.Args[1:], []string{"", ""})
	size := func() int { return must(strconv.Atoi(cmp.Or(args[1], "19"))) }
	switch args[0] {
	case "matrix":
		raceMatrices(os.Args[2:])
	case "epsilon":
		raceEpsilon()
	case "warm":
		warm()
	case "shapes", "unseen":
		raceShapes(args[0] == "unseen", size())
	case "costs":
		raceCosts(size())
	case "maxflow":
		raceMaximumFlows(os.Args[2:])
	case "cores":
		cores()
	case "picture":
		picture()
	case "papers":
		thesis()
		netlib(args[1])
	default:
		race(os.Args[1:])
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func read(r io.Reader) network.Problem {
	problem, _, err := bridge.Read(r)
	return must(problem, err)
}

func readFile(path string) network.Problem {
	file := must(os.Open(path))
	defer file.Close()
	return read(file)
}

func generate(parameters string) *network.Network {
	return read(strings.NewReader(parameters)).(*network.Network)
}

func solve(p network.Problem, o config.Options, extras ...actors.Option) *network.Result {
	return must(actors.Solve(context.Background(), p, o, extras...))
}

// median runs a timing three times.
func median(seconds func() float64) float64 {
	return slices.Sorted(slices.Values([]float64{seconds(), seconds(), seconds()}))[1]
}

func heading(cells ...string) {
	fmt.Printf("\n| %s |\n%s|\n", strings.Join(cells, " | "), strings.Repeat("|---", len(cells)))
}

func row(cells ...any) {
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			cell = fmt.Sprintf("%.3g", x)
		}
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}
