// Package jsonfile reads and writes flowd's own JSON, and reads the node-link JSON of NetworkX.
package jsonfile
