// Package netgen generates problems. Each is feasible, and the same arguments give
// the same problem on every platform.
//
// [Generate] takes the parameters of NETGEN (Klingman, Napier and Stutz, 1974) and
// makes networks of the same structure. They are not byte for byte the original's.
package netgen
