// Package simplex is the exact solver: a primal network simplex in int64, which
// starts cold or from any approximate flows and prices.
//
// It is the method of Ahuja, Magnanti and Orlin (Network Flows, chapter 11), with
// strongly feasible trees and block pricing, and three departures:
//
//   - Artificial arcs hold each price in a box round its starting value, and the
//     box grows until they carry nothing (box.go).
//   - Only the arcs near to entering are priced, until they are optimal (list.go).
//   - Nodes are renumbered in tree order from time to time, so that a subtree's
//     prices lie in a few runs of memory (tree.go).
//
// Numbers too wide for int64 are solved some digits at a time (refine.go).
package simplex
