// Package repair keeps a flow optimal while its network changes.
//
// It is the out-of-kilter method of Fulkerson (1961), with Dijkstra's search on reduced costs. An
// arc is in kilter if it has complementary slackness. An edit can put its own arc out of kilter,
// or leave a surplus at a node, and nothing else. The method mends these faults one at a time:
//
//   - For an arc out of kilter, it sends flow round the shortest cycle through the arc while that
//     cycle gains. Then it moves prices until the arc is in kilter. A cycle that only ties moves nothing.
//   - For a surplus, it sends flow along shortest paths to a deficit.
//
// The invariant is that an arc in kilter stays so.
//
// It departs from the paper in searching from both ends at once, and in giving each step to the end
// that has done less work. An edit usually cuts a small piece off the forest of arcs whose reduced
// cost is zero, so a search costs about twice the arcs of that piece. Two searches that reach a hub
// meet there, and neither scans it. The worst case is a search of the whole network for each unit
// of flow, so a repair gives up when its searches grow dear, and can hand over to another method.
package repair
