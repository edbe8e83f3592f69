// Package relax is Tseng's asynchronous relaxation for diagonally dominant linear
// programs ("Distributed Computation for Linear Programming Problems Satisfying a
// Certain Diagonal Dominance Condition", 1987), as parts for actors to run.
//
// Such a program is a discounted decision process (dominant.go), whose values are
// the fixed point of a contraction T. Each block of states applies T to the newest
// values it holds, and waits only when it is too far ahead of a neighbour (block.go).
// A coordinator takes snapshots, each of which bounds the error.
//
// Two things depart from the paper, and the coordinator withdraws each if it stops
// paying, which leaves the paper's method:
//
//   - Sweeps try only the actions that were near the best at the last full snapshot.
//   - After a snapshot all values move by one constant. That removes the error
//     which T shrinks slowest, by only β a sweep.
package relax
