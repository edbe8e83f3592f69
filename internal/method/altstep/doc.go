// Package altstep is the alternating step method of Eckstein and Bertsekas for
// networks, as parts for actors to run (see package mesh).
//
// The update rule is in rule.go. Three kinds of part apply it: elements (one node
// or one arc each), plain shards (many nodes, in float64), and sliced shards
// (the vector kernel on a working set). They step as soon as they have their
// neighbours' values. A coordinator hands out epochs and adds up the sums that
// come back at the end of each.
//
// The classic method follows §7.2 of Eckstein's thesis. The restarted one departs
// from it in three ways: Halpern's anchored step with a restart at each epoch, a
// λ that follows the iterates, and, in shards, a working set of arcs.
package altstep
