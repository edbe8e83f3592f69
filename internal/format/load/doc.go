// Package load recognises a file by its content, and gives it to its reader.
package load
