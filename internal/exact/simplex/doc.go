// Package simplex is the exact solver: a primal network simplex in int64, which
// starts cold or from any approximate flows and prices.
//
// It is the textbook method, with strongly feasible trees and block pricing, and
// four departures:
//
//   - Artificial arcs cost the starting price plus a small penalty, which grows
//     until they carry nothing (penalty.go).
//   - Only the arcs near to entering are priced, until they are optimal (enlist.go).
//   - Nodes are renumbered in tree order from time to time, so that a subtree's
//     prices lie in a few runs of memory (basis.go).
//   - Where few nodes carry flow, shortest paths route it first (paths.go).
//
// Numbers too wide for int64 are solved some digits at a time (refine.go).
package simplex
