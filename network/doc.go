// Package network holds flowd's problems, their results, and the checker that
// verifies one against the other. It shares no code with the solvers of flows.
//
// A network's numbers are exact decimals of any size. An optimum is proved by
// prices, infeasibility by a cut, and unboundedness by a cycle and a feasible flow.
// [Check] tests all three in exact arithmetic.
package network
