package solution

import (
	"cmp"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// writeWorkbook gives each report a sheet. Text is stored as text, so that no name is run as a formula or loses its zeros.
func writeWorkbook(w io.Writer, reports []Table) error {
	book := excelize.NewFile()
	defer book.Close()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err := cmp.Or(err, book.SetSheetName(book.GetSheetName(0), reports[0].Name)); err != nil {
		return err
	}
	for _, table := range reports {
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
	for i, width := range columnWidths(table) {
		if err := out.SetColWidth(i+1, i+1, float64(width)); err != nil {
			return format.CannotHold(format.XLSX, fmt.Sprintf("more than %d columns; use CSV", excelize.MaxColumns))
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
		for i, cell := range cells {
			if d, isNumber := cell.(network.Decimal); isNumber {
				cells[i] = d.Float64()
			}
		}
		if err := out.SetRow(grid.CellName(0, number), cells); err != nil {
			return err
		}
		number++
	}
	return out.Flush()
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
