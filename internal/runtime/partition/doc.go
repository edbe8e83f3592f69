// Package partition cuts a problem into shards that share nothing but their boundaries.
//
// One sharder serves networks, programs and decision processes. [Balanced] gives each
// shard a range of items, and [Connect] finds what each reads of the others. [Order]
// can first renumber the items, so that the boundaries are smaller. No result depends
// on the number of cores, so a run with a fixed number of shards repeats on any machine.
//
// [Lay] prepares a network for this, as in §7.5.3 of Eckstein's thesis: each arc is
// stored twice, once at each end, so that a node and its half arcs are all that an
// update touches.
package partition
