package catalog

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

// Start is how a method starts. Its type tells a driver how to run the method.
type Start interface{ isStart() }

// Exact is an exact flow solver.
type Exact struct{ New intflow.Method }

// MaximumFlow is the exact solver that takes a maximum flow as it is.
type MaximumFlow struct{}

// AlwaysExact reports whether a method has no approximate answer to give.
func AlwaysExact(start Start) bool {
	switch start.(type) {
	case Exact, EpsilonRelaxation, Auction, MaximumFlow:
		return true
	}
	return false
}

// EpsilonRelaxation is the exact solver that runs on actors.
type EpsilonRelaxation struct{}

// Choice leaves the choice of method to the driver.
type Choice struct{}

// Auction is the exact solver of full and nearly full matrices.
type Auction struct{}

// AlternatingStep is the alternating step on a network's own nodes and arcs.
type AlternatingStep struct{ Classic bool }

// Simplex is the simplex method for programs, from cold.
type Simplex struct{}

// PolicyIteration is Howard's method for decision processes.
type PolicyIteration struct{}

// Relaxation is Tseng's relaxation.
type Relaxation struct{}

// Sharded is an iteration for programs that runs on actors.
type Sharded struct {
	Form program.Form
	New  func(Tuning) lpshard.Method
}

// Serial is an iteration for programs that runs in one goroutine.
type Serial struct {
	New func(*program.Program, Tuning) program.Method
}

// SerialFlow is an iteration for networks that runs in one goroutine. Its point is the flows and the prices.
type SerialFlow struct {
	New func(*network.Network) program.Method
}

// Tuning is the options that an iteration itself may read.
type Tuning struct{ Tolerance, Rho float64 }

func untuned(start func(*program.Program) program.Method) Serial {
	return Serial{func(p *program.Program, _ Tuning) program.Method { return start(p) }}
}

func (Exact) isStart()             {}
func (MaximumFlow) isStart()       {}
func (EpsilonRelaxation) isStart() {}
func (Choice) isStart()            {}
func (Auction) isStart()           {}
func (AlternatingStep) isStart()   {}
func (Simplex) isStart()           {}
func (PolicyIteration) isStart()   {}
func (Relaxation) isStart()        {}
func (Sharded) isStart()           {}
func (Serial) isStart()            {}
func (SerialFlow) isStart()        {}
