package solution

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// writeWorkbook gives each table a sheet. Text is stored as text, so that no name is run as a formula or loses its zeros.
func writeWorkbook(w io.Writer, tables []Table) error {
	book := excelize.NewFile()
	defer book.Close()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err := cmp.Or(err, book.SetSheetName(book.GetSheetName(0), tables[0].Name)); err != nil {
		return err
	}
	for _, table := range tables {
		if _, err := book.NewSheet(table.Name); err != nil {
			return err
		}
		out, err := book.NewStreamWriter(table.Name)
		if err != nil {
			return err
		}
		if err := writeSheet(out, table, bold); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writeSheet(out *excelize.StreamWriter, table Table, headerStyle int) error {
	widths := columnWidths(table)
	if len(widths) > excelize.MaxColumns {
		return format.CannotHold(format.XLSX, fmt.Sprintf("more than %d columns; use CSV", excelize.MaxColumns))
	}
	const mostFitted = 64 // The library goes over all earlier widths for each.
	for i, width := range widths[:min(len(widths), mostFitted)] {
		if err := out.SetColWidth(i+1, i+1, float64(width)); err != nil {
			return err
		}
	}
	number := 1
	if table.Headings != nil {
		frozen := out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
		if err := cmp.Or(frozen, out.SetRow("A1", asCells(table.Headings), excelize.RowOpts{StyleID: headerStyle})); err != nil {
			return err
		}
		number++
	}
	for cells := range table.Rows {
		if number > excelize.TotalRows {
			return format.CannotHold(format.XLSX, fmt.Sprintf("more than %d rows; use CSV", excelize.TotalRows))
		}
		if err := toStored(cells); err != nil {
			return err
		}
		if err := out.SetRow(grid.CellName(0, number), cells); err != nil {
			return err
		}
		number++
	}
	return out.Flush()
}

// toStored turns a row's numbers into float64. It refuses a cell that the library would cut, or store as no number.
func toStored(cells []any) error {
	for i, cell := range cells {
		switch value := cell.(type) {
		case network.Decimal:
			cells[i] = value.Float64()
			if math.IsInf(value.Float64(), 0) {
				return format.CannotHold(format.XLSX, "a number past the range of float64; use CSV")
			}
		case string:
			if len(value) > excelize.TotalCellChars && len(utf16.Encode([]rune(value))) > excelize.TotalCellChars {
				return format.CannotHold(format.XLSX, fmt.Sprintf("a text of more than %d characters; use CSV",
					excelize.TotalCellChars))
			}
		}
	}
	return nil
}

// columnWidths fits each column to its heading and its first rows.
func columnWidths(table Table) (widths []int) {
	const narrowest, widest, sampled = 10, 60, 200
	fit := func(cells []any) {
		for i, cell := range cells {
			if i == len(widths) {
				widths = append(widths, narrowest)
			}
			widths[i] = min(max(widths[i], utf8.RuneCountInString(csvCell(cell, "."))+2), widest)
		}
	}
	fit(asCells(table.Headings))
	rows := 0
	for cells := range table.Rows {
		fit(cells)
		rows++
		if rows == sampled {
			break
		}
	}
	return widths
}
