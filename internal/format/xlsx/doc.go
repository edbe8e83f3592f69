// Package xlsx reads the sheets of a workbook as grids.
//
// It reads the XML itself, in one pass. excelize, which writes flowd's workbooks, makes room for every empty row above
// a formatted cell, and passes over a missing string or a repeated row in silence.
package xlsx
