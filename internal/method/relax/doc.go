// Package relax is Tseng's asynchronous relaxation for diagonally dominant linear
// programs and discounted decision processes, as parts for actors to run.
//
// # Paper
//
// Tseng, "Distributed Computation for Linear Programming Problems Satisfying a Certain
// Diagonal Dominance Condition" (1987), §3 and §5. Such a program is a decision process
// (dominant.go), whose values are the fixed point of a contraction T with modulus β.
// Each block of states applies T to the newest values that it holds (block.go).
//
// # Invariant
//
// No block updates from values that are more than MaxDelay updates old. A coordinator
// takes snapshots, and no value of a snapshot x is further from optimal than
// ‖T(x) − x‖∞/(1 − β). With no delay allowed, a run with the same blocks repeats exactly.
//
// # Cost
//
// An update is a few sweeps over the transitions of a block's working set, and a full
// snapshot is one pass over all transitions. In the paper's method the error shrinks by
// β once every block has updated MaxDelay + 1 times, so it takes in the order of
// (MaxDelay + 1)·log(1/ε)/(1 − β) updates of each block to reach ε.
//
// # Departures
//
// The coordinator withdraws both of these if the residual stops falling, which leaves the
// paper's method (schedule.go):
//
//   - Sweeps try only the actions that were near the best at the last full snapshot.
//   - After a snapshot all values move by one constant. That removes the error
//     which T shrinks slowest, by only β a sweep.
package relax
