// Package lpshard shards a program's rows and columns among actors, for the methods that
// work by products with the matrix. A method gives each shard a [Rule], and the
// coordinator a [Schedule]. As elements, each row and each column is a shard of its own.
package lpshard

import "github.com/flowd-engine/flowd/internal/program"

const (
	// A [Steady] epoch starts at steadyEpoch iterations, and grows by as many after every steadyGrowthEvery,
	// up to longestSteadyEpoch. Short runs then stop promptly, and long ones seldom wait for the coordinator.
	steadyEpoch        = 10
	steadyGrowthEvery  = 1000
	longestSteadyEpoch = 200
)

// Rule is a method's state in one shard. Its vectors have the shard's own entries and then its ghosts'.
type Rule interface {
	// Begin opens an epoch of so many iterations, with the parameters that the schedule chose.
	Begin(length int, parameters []float64)
	// Advance works until it needs something from the other shards.
	Advance() Need
}

// Need is what a rule waits for. It is one of three things.
type Need struct {
	// Columns and Rows are vectors whose ghosts are to be brought up to date.
	Columns, Rows []float64
	// Sums, alone, are to be replaced by their totals over all shards.
	Sums []float64
	// End closes the epoch, with the shard's own values and duals, and Sums for the schedule.
	End  bool
	X, Y []float64
}

// Schedule decides a method's epochs.
type Schedule interface {
	// Next returns the epoch to run after so many iterations. It is given the
	// totals of the last epoch's sums, or nil before the first epoch of a run.
	Next(iterations int64, sums []float64) (length int, parameters []float64)
	// Step returns the step size to store in a checkpoint.
	Step() float64
}

// Method is an iteration that runs on shards. Its type must be registered with gob.
type Method interface {
	// Rule returns its state in one shard.
	Rule(*Shard) Rule
	// Schedule returns its schedule, given the Step of an earlier run's, or zero.
	Schedule(p *program.Program, step float64) Schedule
}

// Steady is the schedule of a method whose parameters never change.
type Steady []float64

// Next returns those parameters.
func (s Steady) Next(iterations int64, _ []float64) (int, []float64) {
	return int(min(steadyEpoch*(1+iterations/steadyGrowthEvery), longestSteadyEpoch)), s
}

// Step returns zero: there is nothing to resume.
func (Steady) Step() float64 { return 0 }
