// Package matrix reads matrices: from text, from a sheet, from NumPy and in the Matrix Market format.
// It also tells them from lists of arcs that have no header.
package matrix
