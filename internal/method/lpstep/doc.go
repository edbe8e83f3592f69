// Package lpstep is the alternating step method on general programs, as rules for package lpshard.
//
// # Paper
//
// §6.1 of Eckstein's thesis, "Splitting Methods for Monotone Operators with Applications to
// Parallel Optimization" (1989). A convex cost changes only the column's step, which becomes
// a proximal one (§5.4).
//
// # Invariant
//
// The values that an epoch reports are within their columns' bounds. The rows and
// complementary slackness hold only in the limit.
//
// # Cost
//
// An iteration is one product with the matrix and one with its transpose, and an exchange
// with the neighbouring shards for each. The number of iterations depends on the data.
//
// # Departures
//
// [Classic] is the thesis's method, with its rule for λ extended beyond assignments.
// [Restarted] is the same iteration seen as primal-dual hybrid gradient. It takes Halpern's
// anchored step, restarts adaptively, moves λ at each restart, and needs no slack columns.
package lpstep
