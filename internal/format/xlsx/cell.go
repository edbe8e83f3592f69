package xlsx

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/markup"
	"github.com/flowd-engine/flowd/internal/text"
)

// cell is a cell as the XML has it.
type cell struct {
	kind, style          string
	value, formula       []byte
	hasValue, hasFormula bool
}

func readCell(d *markup.Decoder, e markup.Element) (c cell, _ error) {
	c.kind, c.style = e.Attribute("t"), e.Attribute("s")
	err := d.Children(func(child markup.Element) (err error) {
		switch child.Name {
		case "v":
			c.value, err = d.Text()
			c.hasValue = true
		case "is":
			c.value, err = richText(d)
			c.hasValue = true
		case "f":
			c.formula, err = d.Text()
			c.hasFormula = true
		}
		return err
	})
	return c, err
}

// isUnsaved reports whether a cell has a formula that was never calculated. Some programs write 0 for its value.
func (b *book) isUnsaved(c cell) bool {
	isEmptyText := c.hasValue && c.kind == "str" && !b.uncalculated
	return c.hasFormula && (len(c.value) == 0 && !isEmptyText || b.uncalculated && string(c.value) == "0")
}

// content returns a cell's text and its form. A number is taken as it is stored, and not as it is rounded for show.
func (b *book) content(c cell) ([]byte, *grid.Form, error) {
	switch {
	case b.isUnsaved(c):
		return append([]byte{'='}, c.formula...), grid.Faulty, nil
	case len(c.value) == 0:
		return nil, nil, nil
	}
	switch c.kind {
	case "s":
		index, err := strconv.Atoi(string(text.Trim(c.value)))
		if err != nil || uint(index) >= uint(len(b.strings)) {
			return nil, nil, fmt.Errorf("its text is the shared string %.20q, which the workbook lacks", c.value)
		}
		return b.strings[index], formOfText(b.strings[index]), nil
	case "e":
		return c.value, grid.Faulty, nil
	case "b":
		return []byte(strings.ToUpper(strconv.FormatBool(isTrue(string(c.value))))), nil, nil
	case "", "n":
		return b.number(text.Trim(c.value), c.style)
	}
	content := cellText(c.value)
	return content, formOfText(content), nil
}

// formOfText lets a number that is kept as text count as stored, unless it has two readings, as 1.250 has.
func formOfText(content []byte) *grid.Form {
	if _, ambiguous := grid.MarkIn(content); grid.IsScientific(content) && !ambiguous {
		return grid.Stored
	}
	return nil
}

func (b *book) number(value []byte, styleIndex string) ([]byte, *grid.Form, error) {
	style := plainStyle
	index, err := strconv.Atoi(cmp.Or(styleIndex, "0"))
	if uint(index) < uint(len(b.styles)) {
		style = b.styles[index]
	} else if index != 0 || err != nil { // Without its style, a date would pass for a number.
		return nil, nil, fmt.Errorf("it has the style %.20q, which the workbook lacks", styleIndex)
	}
	x, err := strconv.ParseFloat(string(value), 64)
	const keptDigits = 15 // Spreadsheets show and export so many, so that 4.2000000000000002 is 4.2.
	switch {
	case err != nil || !grid.IsScientific(value):
		return value, nil, nil //nolint:nilerr // It is text, and is refused where a number is needed.
	case style.isDate:
		return []byte(b.dateText(x)), nil, nil
	case len(value) > keptDigits+1 && bytes.IndexByte(value, '.') >= 0:
		return strconv.AppendFloat(nil, x, 'g', keptDigits, 64), style.form, nil
	}
	return value, style.form, nil
}

// escape matches how a workbook spells a character that XML cannot hold.
var escape = format.NewPattern(`_x[0-9A-Fa-f]{4}_`)

func cellText(raw []byte) []byte {
	if bytes.Contains(raw, []byte("_x")) {
		raw = escape().ReplaceAllFunc(raw, func(spelt []byte) []byte {
			code, _ := strconv.ParseUint(string(spelt[2:6]), 16, 16) // The pattern admits only such numbers.
			return []byte(string(rune(code)))
		})
	}
	return text.Trim(raw)
}

// parseAddress returns the column, from 0, and the row, from 1, of an address such as C2.
func parseAddress(address string) (column, row int, _ error) {
	address = strings.ToUpper(strings.ReplaceAll(address, "$", ""))
	digits := strings.TrimLeft(address, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range address[:len(address)-len(digits)] {
		column = min(26*column+int(letter-'A')+1, lastColumn+1)
	}
	row, err := strconv.Atoi(digits)
	if err != nil || row < 1 || row > lastRow || column < 1 || column > lastColumn {
		return 0, 0, fmt.Errorf("it is damaged: no cell has the address %.20q", address)
	}
	return column - 1, row, nil
}
