// Package altstep is the alternating step method for minimum-cost networks, as parts
// for actors to run (see package mesh).
//
// # Paper
//
// Eckstein and Bertsekas's alternating step method for linear programming, §4, and
// §6.4.1 and §7 of Eckstein's thesis, "Splitting Methods for Monotone Operators with
// Applications to Parallel Optimization" (1989). With r a node's surplus, d its degree
// and π its price, an iteration is (rule.go):
//
//	α = r/d + π/λ
//	x ← clamp(x + (α_tail − α_head − cost/λ)/2)
//	π ← π + λ·r/d
//
// # Invariant
//
// The flows after a step are within their bounds. Conservation and complementary
// slackness hold only in the limit, and the residuals say how nearly. The iterates
// depend on the number of shards, but not on cores or on the order of delivery.
//
// # Cost
//
// An iteration is linear in the nodes and in the arcs that it steps, with one message
// to each neighbour. An epoch adds one pass over all arcs. The number of iterations
// depends on the data, and has no useful bound.
//
// # Departures
//
// The classic method follows §7.2 of the thesis. The restarted one differs in three ways:
//
//   - It takes Halpern's anchored step, and restarts at each epoch.
//   - Its λ follows the iterates (schedule.go).
//   - In shards it steps only a working set of arcs (working.go).
//
// # Parts
//
// Three kinds of part apply the rule: elements (one node or one arc each), plain shards
// (many nodes, in float64), and sliced shards (the vector kernel on a working set). They
// step as soon as they have their neighbours' values. A coordinator hands out epochs, and
// adds up the sums that come back at the end of each.
package altstep
