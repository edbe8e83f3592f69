// Package matrix solves a full or nearly full assignment or transportation problem
// exactly, with no list of all its arcs.
//
// An auction in floating point finds nearly optimal prices (auction.go). The few cells that are
// nearly tight at those prices then make a small network, which an exact solver finishes. Any cell
// that its prices leave with a negative reduced cost joins that network, until there is none
// (finish.go). So the auction only decides how soon the answer comes, and never what its cost is.
//
// The passes over the cells cost O(rows × columns) each, and a solve takes some tens of them.
package matrix
