// Package vector is the alternating step with a vector of commodities on each node and arc, as parts for actors to run.
//
// With step t, an arc moves its flows down their reduced costs, and projects them on its bounds. The shift
// of that projection is its toll. With step s, a node then moves its prices by its surpluses at the reflected flows:
//
//	x' = project(x − t·(cost − π_tail + yield·π_head))
//	π' = π + s·surplus(2x' − x)
//
// For one commodity that is Eckstein and Bertsekas's step. As in package altstep, an epoch takes Halpern's anchored
// steps in float32 on a working set, and ends with a plain step in float64. A step costs the working arcs times the commodities.
//
// Each flow has a step of its own, which grows with the flow. A node's step is one over the sum of those at it, which is
// Pock and Chambolle's rule (2011) for the iteration to converge.
//
// A shard owns a run of nodes, and the arcs whose less busy end is among them. So a hub's arcs are spread, and
// only its own vector crosses between shards. In a step the arcs send their flows to the nodes, and the nodes
// send their prices back. At the element grain each node and each arc is a shard.
package vector
