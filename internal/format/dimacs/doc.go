// Package dimacs reads and writes DIMACS files, and reads the parameters of NETGEN.
package dimacs
