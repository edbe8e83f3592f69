// Package actors solves problems in this process. [Solve] picks a method, runs it, and checks the
// answer against the problem before it returns. Methods whose parts exchange messages run as
// protoactor actors.
package actors
