// Package grid reads rows of cells as people and spreadsheets write them: separators, quotes, decimal marks and currencies.
package grid
