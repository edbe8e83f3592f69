package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
)

// Sheet is the grid of one sheet of a workbook.
type Sheet struct {
	Name      string
	Hidden    bool // If so, its rows are not read.
	HiddenRow int  // the first that is filled, from 1, or 0
	Rows      []grid.Row
	read      int
}

// Preview implements [grid.Grid].
func (sh *Sheet) Preview() []grid.Row { return sh.Rows }

// Separator implements [grid.Grid].
func (sh *Sheet) Separator() byte { return 0 }

// Next implements [grid.Grid].
func (sh *Sheet) Next() (_ grid.Row, ok bool, _ error) {
	if sh.read == len(sh.Rows) {
		return grid.Row{}, false, nil
	}
	sh.read++
	return sh.Rows[sh.read-1], true, nil
}

// Locate implements [grid.Grid].
func (sh *Sheet) Locate(column int, message string) string {
	if column == format.WholeRow {
		return fmt.Sprintf("sheet %.40q, row %d: %s", sh.Name, sh.read, message)
	}
	return fmt.Sprintf("sheet %.40q, cell %s: %s", sh.Name, grid.CellName(column, sh.read), message)
}

// workbook is an open .xlsx file.
type workbook struct {
	*excelize.File
	limits *format.Limits
	need   int64 // bytes of memory so far
	// uncalculated says that a program wrote the file, and left its formulas to whatever opens it.
	uncalculated bool
}

// Open reads every sheet, within the limits.
func Open(s *format.Source, in io.Reader) (sheets []*Sheet, err error) {
	defer func() {
		if recover() != nil { // The library trusts some of a file's indices.
			err = errors.New("the workbook is damaged")
		}
		if err != nil {
			sheets, err = nil, format.Unreadable(err)
		}
	}()
	packed, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	w := &workbook{limits: &s.Limits}
	unpacked, err := w.admit(packed)
	if err != nil {
		return nil, err
	}
	// With both limits as large as the file, nothing is unpacked to disk.
	inMemory := excelize.Options{UnzipSizeLimit: unpacked, UnzipXMLSizeLimit: unpacked}
	w.File, err = excelize.OpenReader(bytes.NewReader(packed), inMemory)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer w.Close()
	w.uncalculated = w.isUncalculated()
	for _, name := range w.GetSheetList() {
		sh, err := w.sheet(name)
		if err != nil {
			return nil, fmt.Errorf("the sheet %.40q: %w", name, err)
		}
		sheets = append(sheets, sh)
	}
	return sheets, nil
}

// isUncalculated goes by the request to calculate on opening that Python's libraries leave, or by excelize's own name.
func (w *workbook) isUncalculated() bool {
	if calculation, err := w.GetCalcProps(); err == nil && calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad {
		return true
	}
	properties, err := w.GetAppProps()
	return err == nil && strings.Contains(properties.Application, "Excelize")
}

// admit returns the size that an archive unpacks to, if it is a workbook within the limits.
// Package zip holds each part to the size that it declares.
func (w *workbook) admit(packed []byte) (unpacked int64, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return 0, errors.New("it starts as a workbook does, but is damaged or cut short")
	}
	isWorkbook := false
	for _, part := range archive.File {
		unpacked += int64(min(part.UncompressedSize64, 1<<40))
		isWorkbook = isWorkbook || strings.HasSuffix(part.Name, "workbook.xml")
		if unpacked > w.limits.UnpackedBytes {
			return 0, format.TooLarge("the workbook unpacks to more than limits.unpacked_bytes, which is %d",
				w.limits.UnpackedBytes)
		}
	}
	if unpacked > max(SmallWorkbook, workbookRatio*int64(len(packed))) {
		return 0, format.TooLarge("the workbook unpacks to %d MB, past the limit of %d times its size", unpacked>>20,
			workbookRatio)
	}
	if !isWorkbook {
		return 0, errors.New("it is a zip archive, but no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	if err := w.reserve(workbookExpansion * unpacked); err != nil {
		return 0, err
	}
	for _, part := range archive.File {
		gaps, err := gapsIn(part)
		if err := cmp.Or(err, w.reserve(cellBytes*gaps)); err != nil {
			return 0, err
		}
		if gaps > max(SmallWorkbook/cellBytes*workbookExpansion, unpacked) {
			return 0,
				format.TooLarge("the workbook's cells lie so far apart that they span %d empty ones; clear the stray ones", gaps)
		}
	}
	return unpacked, nil
}

func (w *workbook) reserve(size int64) error {
	w.need += size
	return w.limits.AdmitNeed(w.need)
}

// gapsIn counts the cells that a part's addresses skip. The library makes room for each, so a few far cells can fill memory.
func gapsIn(part *zip.File) (gaps int64, _ error) {
	file, err := part.Open()
	if err != nil {
		return 0, err
	}
	defer file.Close()
	in := bufio.NewReader(file)
	previous := 0
	for {
		before, err := in.ReadSlice('=')
		switch {
		case errors.Is(err, io.EOF):
			return gaps, nil
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil:
			return 0, err
		}
		if !bytes.HasSuffix(bytes.TrimRight(before, "= \t\r\n"), []byte("r")) {
			continue
		}
		const longestAddress = len(` "$XFD1`)
		value, _ := in.Peek(longestAddress)
		value = bytes.TrimLeft(value, " \t\r\n\"'$")
		digit := bytes.IndexAny(value, "$0123456789")
		column, _ := excelize.ColumnNameToNumber(string(value[:max(digit, 0)])) // A row's number gives no column.
		column = max(column, 0)
		if column <= previous {
			previous = 0
		}
		gaps += int64(max(column-previous-1, 0))
		previous = column
	}
}

func (w *workbook) sheet(name string) (*Sheet, error) {
	visible, err := w.GetSheetVisible(name)
	sh := &Sheet{Name: name, Hidden: !visible}
	if err != nil || sh.Hidden {
		return sh, err
	}
	// This parses the whole sheet, and so finds damage that reading by rows would take for its end.
	merged, err := w.GetMergeCells(name, true)
	if err != nil && strings.Contains(err.Error(), "not a worksheet") { // such as a chart
		return sh, nil
	}
	values, valuesErr := w.Rows(name)
	shown, shownErr := w.Rows(name)
	if err := cmp.Or(err, valuesErr, shownErr); err != nil {
		return nil, err
	}
	for number := 1; values.Next() && shown.Next(); number++ {
		hidden := values.GetRowOpts().Hidden
		raw, rawErr := values.Columns(excelize.Options{RawCellValue: true})
		formatted, formattedErr := shown.Columns()
		size := cellBytes
		for _, value := range raw {
			size += len(value)
		}
		if len(raw) == 0 {
			continue
		}
		if err := cmp.Or(rawErr, formattedErr, w.reserve(int64(size+cellBytes*(number-len(sh.Rows))))); err != nil {
			return nil, err
		}
		sh.Rows = append(sh.Rows, make([]grid.Row, number-1-len(sh.Rows))...)
		sh.Rows = append(sh.Rows, w.row(name, number, raw, formatted))
		if hidden {
			sh.HiddenRow = cmp.Or(sh.HiddenRow, number)
		}
	}
	return sh, cmp.Or(values.Close(), shown.Close(), w.spread(sh, merged))
}

// shownAsDate matches what a date or a time looks like, and no number does.
var shownAsDate = format.NewPattern(`^\d+[-/:. ]\w+[-/:. ]\d|^\d+[-:]\w|^\d{1,2}/\d{4}|` +
	`^[A-Za-z]{3,9}[- ,]+\d+(,? \d+)?$|^(TRUE|FALSE)$`)

// row turns a row's values into cells. A number is taken as it is stored, not as it is rounded for show.
// A date is taken as it is shown, so that it never passes for a number.
func (w *workbook) row(sheet string, number int, values, shown []string) grid.Row {
	r := grid.Row{Cells: make([][]byte, len(values)), Stored: make([]bool, len(values))}
	for i, value := range values {
		r.Cells[i] = text.Trim([]byte(value))
		switch {
		case value == "" || value == "0" && w.uncalculated:
			if formula := w.unsavedFormula(sheet, grid.CellName(i, number)); formula != "" {
				r.Cells[i] = []byte("=" + formula)
			}
		case i < len(shown) && shown[i] != value && !grid.IsNumber(text.Trim([]byte(shown[i]))) &&
			shownAsDate().MatchString(shown[i]):
			r.Cells[i] = []byte(shown[i])
		case grid.IsScientific(r.Cells[i]):
			_, ambiguous := grid.MarkIn(r.Cells[i])
			r.Stored[i] = !ambiguous || !w.isText(sheet, grid.CellName(i, number))
			r.Cells[i] = asSpreadsheetsKeep(r.Cells[i])
		}
	}
	return r
}

// asSpreadsheetsKeep rounds a fraction to the 15 digits that spreadsheets show and export, so that 4.2000000000000002 is 4.2.
func asSpreadsheetsKeep(number []byte) []byte {
	const digits = 15
	x, err := strconv.ParseFloat(string(number), 64)
	if err != nil || len(number) <= digits+1 || bytes.IndexByte(number, '.') < 0 {
		return number
	}
	return strconv.AppendFloat(nil, x, 'g', digits, 64)
}

func (w *workbook) isText(sheet, cell string) bool {
	kind, _ := w.GetCellType(sheet, cell) // The sheet has been parsed, and the cell is in it.
	return kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString || kind == excelize.CellTypeFormula
}

// unsavedFormula returns a cell's formula, unless it has none or its value is a saved empty text.
func (w *workbook) unsavedFormula(sheet, cell string) string {
	formula, _ := w.GetCellFormula(sheet, cell) // The sheet has been parsed, and the cell is in it.
	if formula == "" || w.isText(sheet, cell) && !w.uncalculated {
		return ""
	}
	return formula
}

// spread gives a merged cell's value to the cells that it covers. Text spreads only downwards, so a title stays one cell.
func (w *workbook) spread(sh *Sheet, merged []excelize.MergeCell) error {
	for _, area := range merged {
		left, top, topErr := excelize.CellNameToCoordinates(area.GetStartAxis())
		right, bottom, bottomErr := excelize.CellNameToCoordinates(area.GetEndAxis())
		if err := cmp.Or(topErr, bottomErr); err != nil {
			return err
		}
		if top > len(sh.Rows) || len(sh.Rows[top-1].Cell(left-1)) == 0 {
			continue
		}
		value, stored := sh.Rows[top-1].Cell(left-1), sh.Rows[top-1].IsStored(left-1)
		if !grid.IsEntry(value) {
			right = left
		}
		bottom = min(bottom, len(sh.Rows))
		if err := w.reserve(cellBytes * int64(right) * int64(bottom-top+1)); err != nil {
			return err
		}
		for k := top - 1; k < bottom; k++ {
			r := &sh.Rows[k]
			missing := max(right-len(r.Cells), 0)
			r.Cells, r.Stored = append(r.Cells, make([][]byte, missing)...), append(r.Stored, make([]bool, missing)...)
			for i := left - 1; i < right; i++ {
				r.Cells[i], r.Stored[i] = value, stored
			}
		}
	}
	return nil
}
