// Package epsilon is asynchronous ε-relaxation with scaling (Bertsekas and Eckstein, 1988; Bertsekas
// and Tsitsiklis, Parallel and Distributed Computation, §6.5). It finds exact minimum-cost flows.
//
// A shard owns some nodes, and at the element grain just one. It also has a ghost of each node that an arc
// joins to its own, and its own view of the flow on those arcs. A node with a surplus pushes it along
// halves of negative reduced cost, or raises its price until there is one (rule.go). The shard tells its
// neighbours of pushes and prices, and does not wait for an answer (news.go).
//
// The invariant is ε-slackness: no half that has room at its own end has a reduced cost below −ε.
// Prices only rise within a phase, so a ghost's price is never too high, and the invariant holds of
// the true prices too. A phase ends when no surplus is left and no message is in flight (reports.go).
// The next divides ε. Once ε is below 1/n the flow is optimal.
//
// Serially this takes O(n³ log nC). With delays it is finite, provided that every message arrives.
//
// It departs from the papers in these ways:
//
//   - A message holds the amount of a push, and not the flow. Its receiver sends back a push that its
//     own price has overtaken. This takes the place of the rule that chooses between two views of a flow.
//   - Within a shard, a push follows a short path, as in package scaling.
//   - A node scans only its halves of small reduced cost, and keeps a bound on the others (near.go).
//   - Global price updates are asynchronous too, as surveys (survey.go). They also find the cut of an
//     infeasible network, and the whole prices that prove an optimum.
//   - Costs are multiplied only once ε is below 1, and by then they are reduced costs. So int64 suffices.
package epsilon
