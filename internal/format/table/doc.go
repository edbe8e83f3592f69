// Package table reads and writes tables whose headings name their columns: arcs, nodes and decision processes.
package table
