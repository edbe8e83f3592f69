package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/markup"
)

// Sheet is the grid of one sheet of a workbook. One blank row stands for any run of them.
type Sheet struct {
	Hidden    bool
	HiddenRow int // the first that is filled, from 1, or 0

	name    string
	rows    []grid.Row
	numbers []int // of the rows, from 1
	read    int
	// excess is set if the sheet is past the limits. It then has only its first rows, by which it is recognised.
	excess error
}

// Name implements [grid.Grid].
func (sh *Sheet) Name() string { return sh.name }

// Preview implements [grid.Grid]. It returns every row.
func (sh *Sheet) Preview() []grid.Row { return sh.rows }

// Separator implements [grid.Grid].
func (sh *Sheet) Separator() byte { return 0 }

// Next implements [grid.Grid].
func (sh *Sheet) Next() (_ grid.Row, ok bool, _ error) {
	if sh.excess != nil || sh.read == len(sh.rows) {
		return grid.Row{}, false, sh.excess
	}
	sh.read++
	return sh.rows[sh.read-1], true, nil
}

// Locate implements [grid.Grid].
func (sh *Sheet) Locate(column int, message string) string {
	number := sh.numbers[max(sh.read-1, 0)]
	if column == format.WholeRow {
		return fmt.Sprintf("sheet %.40q, row %d: %s", sh.name, number, message)
	}
	return fmt.Sprintf("sheet %.40q, cell %s: %s", sh.name, grid.CellName(column, number), message)
}

// sheetReader fills a sheet.
type sheetReader struct {
	*book
	*Sheet
	number int // of the last row, even an empty one
}

func (b *book) readSheet(sh *Sheet, part string) error {
	r := &sheetReader{book: b, Sheet: sh}
	err := b.walk(part, func(d *markup.Decoder, list markup.Element) error {
		return d.Children(func(e markup.Element) error {
			switch {
			case list.Name == "sheetData" && e.Name == "row":
				return r.readRow(d, e)
			case list.Name == "mergeCells":
				return r.spread(e.Attribute("ref"))
			}
			return nil
		})
	})
	delete(b.parts, partKey(part)) // No part is read twice.
	if errors.Is(err, sh.excess) {
		return nil // It matters only if the sheet is used.
	}
	return err
}

func (r *sheetReader) readRow(d *markup.Decoder, e markup.Element) error {
	stated := cmp.Or(e.Attribute("r"), strconv.Itoa(r.number+1))
	number, err := strconv.Atoi(stated)
	if err != nil || number <= r.number || number > lastRow {
		return fmt.Errorf("it is damaged: a row with the number %.20q follows row %d", stated, r.number)
	}
	r.number = number
	var row grid.Row
	column := -1
	err = d.Children(func(e markup.Element) (err error) {
		if e.Name != "c" {
			return nil
		}
		column, err = r.columnOf(e, column)
		if err != nil {
			return err
		}
		return r.addCell(&row, column, d, e)
	})
	if err != nil || len(row.Cells) == 0 {
		return err
	}
	if isTrue(e.Attribute("hidden")) {
		r.HiddenRow = cmp.Or(r.HiddenRow, number)
	}
	return r.addRow(row)
}

// columnOf returns a cell's column, which must be after the previous one.
func (r *sheetReader) columnOf(e markup.Element, previous int) (int, error) {
	address := e.Attribute("r")
	if address == "" {
		return previous + 1, nil
	}
	column, number, err := parseAddress(address)
	if err == nil && (column <= previous || number != r.number) {
		err = fmt.Errorf("it is damaged: in row %d, the cell %s is repeated or out of place", r.number, address)
	}
	return column, err
}

func (r *sheetReader) addCell(row *grid.Row, column int, d *markup.Decoder, e markup.Element) error {
	c, err := readCell(d, e)
	if err != nil {
		return err
	}
	content, form, err := r.content(c)
	if err != nil {
		return fmt.Errorf("cell %s is damaged: %w", grid.CellName(column, r.number), err)
	}
	if len(content) == 0 {
		return nil
	}
	if err := r.admitGaps(column - len(row.Cells)); err != nil {
		return err
	}
	row.Set(column, content, form)
	return nil
}

func (r *sheetReader) addRow(row grid.Row) error {
	if last := len(r.numbers) - 1; last >= 0 && r.numbers[last] < r.number-1 {
		r.rows, r.numbers = append(r.rows, grid.Row{}), append(r.numbers, r.number-1)
	}
	r.rows, r.numbers = append(r.rows, row), append(r.numbers, r.number)
	// A row is a node, an arc, or half a pair of transitions. As many again may be blank, or totals.
	if rows := int64(len(r.rows) - grid.TitleLines); (rows/2-r.limits.Nodes)/2 > r.limits.Arcs {
		r.excess = format.TooLarge("the sheet %.40q has more rows than limits.nodes and limits.arcs allow", r.name)
	}
	return r.excess
}

// spread gives a merged cell's value to the cells that it covers, in the rows that are not blank.
// Text spreads only downwards, so a title stays one cell.
func (r *sheetReader) spread(area string) error {
	first, last, _ := strings.Cut(area, ":")
	left, top, firstErr := parseAddress(first)
	right, bottom, lastErr := parseAddress(cmp.Or(last, first))
	start, found := slices.BinarySearch(r.numbers, top)
	if err := cmp.Or(firstErr, lastErr); err != nil || !found || len(r.rows[start].Cell(left)) == 0 {
		return err
	}
	content, form := r.rows[start].Cell(left), r.rows[start].Form(left)
	if !grid.IsEntry(content) {
		right = left
	}
	for k := start; k < len(r.rows) && r.numbers[k] <= bottom; k++ {
		if err := r.admitGaps(max(right+1-min(left, len(r.rows[k].Cells)), 1)); err != nil {
			return err
		}
		for i := left; i <= right && len(r.rows[k].Cells) > 0; i++ {
			r.rows[k].Set(i, content, form)
		}
	}
	return nil
}
