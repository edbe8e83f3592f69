// Package matrix reads matrices, from text, from a sheet or from NumPy.
package matrix
