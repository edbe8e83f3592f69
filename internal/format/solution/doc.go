// Package solution writes a result as tables, in the terms of its problem's file.
package solution
