// Package matrix solves a full or nearly full assignment or transportation problem
// exactly, with no list of all its arcs.
//
// Empty rows and columns are set aside (empty.go), and a huge cost is lowered (huge.go). One of three methods
// then guesses the optimum in floating point: the north-west corner rule if the matrix has Monge's property
// (staircase.go), shortest paths for an easy assignment (paths.go), or else an auction (auction.go).
//
// The few cells that are nearly tight at the guessed prices make a small network, which a simplex solves exactly. Any cell
// that its prices leave with a negative reduced cost joins that network, until there is none (finish.go, narrow.go).
// So the guess only decides how soon the answer comes, and never what its cost is.
//
// Three entrances spare part of that work. [Assign] proves an assignment in floats (assign.go, proof.go). [StaircaseCost]
// finds only the least cost. [SolvePoints] works out each row of distances when it is needed, and stores none (points.go).
//
// The passes over the cells cost O(rows × columns) each, and a solve takes from three to some tens of them.
package matrix
