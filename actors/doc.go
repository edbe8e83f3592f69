// Package actors solves problems in this process. [Solve] picks a method, gives
// its nodes and arcs, or shards of them, to protoactor actors, finishes exactly,
// and checks the answer against the problem before it returns.
package actors
