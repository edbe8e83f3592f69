// Package lpfile reads and writes linear programs in the formats MPS and CPLEX LP.
package lpfile
