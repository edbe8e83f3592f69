// Package xlsx reads the sheets of a workbook as grids.
package xlsx
