// Package trips routes trips on a few paths each, and generates the paths as it goes. So its memory
// grows with the trips, and not with the arcs times the origins.
//
// A round of pricing finds a tree of shortest paths from each origin, at the arcs' costs plus their tolls. It gives each trip
// its shortest path, drops dear paths that carry nothing, and yields the bound that proves the gap (paths.go).
// Between rounds, one of two methods moves flow among the paths:
//
//   - Under capacities, an epoch of the alternating step, on actors that share out the origins (shard.go). It sees only
//     the trips that have a choice, and the arcs that are nearly full (master.go).
//   - Under congestion, Jayakrishnan, Tsai, Prashker and Rajadhyaksha's gradient projection (1994), which takes
//     Newton's step between two paths of one trip at a time (equilibrium.go).
package trips
