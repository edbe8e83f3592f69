// Package simplex is the primal network simplex (Ahuja, Magnanti and Orlin, "Network Flows",
// chapter 11), with Cunningham's strongly feasible trees and Grigoriadis's block pricing.
//
// Its invariant is a spanning tree whose arcs have a reduced cost of zero, and along which
// every node can send more flow to the root. That rules out cycling. A pivot costs the length
// of its cycle plus the smaller side of the tree, and a cold solve takes a few pivots an arc.
//
// It departs from the book in four ways:
//
//   - Artificial arcs cost the starting price plus a small penalty, which grows
//     until they carry nothing (penalty.go). So any flows and prices can start it.
//   - Only the arcs near to entering are priced, until they are optimal (select.go).
//   - Nodes are renumbered in tree order from time to time, so that a subtree's
//     prices lie in a few runs of memory (basis.go).
//   - Where few nodes carry flow, shortest paths route the last of it (simplex.go).
package simplex
