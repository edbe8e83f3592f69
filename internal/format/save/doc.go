// Package save writes a problem in a format, and says what the format cannot hold.
package save
