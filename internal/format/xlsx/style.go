package xlsx

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/markup"
)

// style is what a cell's format says of its number.
type style struct {
	isDate bool
	form   *grid.Form
}

var plainStyle = style{form: grid.Stored}

func (b *book) readStyles(part string) error {
	if part == "" {
		return nil
	}
	custom := map[string]style{}
	return b.walk(part, func(d *markup.Decoder, list markup.Element) error {
		return d.Children(func(e markup.Element) error {
			id := e.Attribute("numFmtId")
			switch own, isCustom := custom[id]; {
			case list.Name == "numFmts":
				custom[id] = styleOf(e.Attribute("formatCode"))
			case list.Name == "cellXfs" && isCustom:
				b.styles = append(b.styles, own)
			case list.Name == "cellXfs" && (id == "9" || id == "10"): // These built-in formats are percentages.
				b.styles = append(b.styles, styleOf("0%"))
			case list.Name == "cellXfs":
				b.styles = append(b.styles, style{isDate: isBuiltInDate(id), form: grid.Stored})
			}
			return nil
		})
	})
}

// isBuiltInDate knows the formats of dates and times that a workbook need not spell out, the East Asian and Thai ones too.
func isBuiltInDate(id string) bool {
	number, _ := strconv.Atoi(id)
	for _, span := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} {
		if span[0] <= number && number <= span[1] {
			return true
		}
	}
	return false
}

// formatToken matches one part of a number format: quoted text, brackets, a pair of characters, or one character.
var formatToken = format.NewPattern(`(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|s\.0+|.`)

// styleOf reads a number format such as `#,##0.00 [$SGD]` or `d.m`. The part for positive numbers decides.
func styleOf(code string) style {
	var label, codes strings.Builder // what is shown as it stands, and what stands for the value
	for _, token := range formatToken().FindAllString(code, -1) {
		if token == ";" {
			break
		}
		lower := strings.ToLower(token)
		switch {
		case token[0] == '"' || token[0] == '\\':
			label.WriteString(strings.TrimSuffix(token[1:], `"`))
		case strings.HasPrefix(token, "[$"): // A currency, and perhaps a locale.
			currency, _, _ := strings.Cut(strings.Trim(token[2:], "]"), "-")
			label.WriteString(currency + " ")
		case strings.Trim(lower, "[hms]") == "" || strings.HasPrefix(lower, "s."): // A time, perhaps an elapsed one.
			codes.WriteByte('h')
		case len(token) == 1 && token != "$":
			codes.WriteString(lower)
		case unicode.Is(unicode.Sc, []rune(token)[0]):
			label.WriteString(token)
		}
	}
	if hasDigits := strings.ContainsAny(codes.String(), "0#?"); !hasDigits && strings.ContainsAny(codes.String(), "ydh") {
		return style{isDate: true}
	}
	if inThousands := strings.HasSuffix(strings.TrimSpace(codes.String()), ","); inThousands {
		return plainStyle // The label is that of the number shown, and not of the one stored.
	}
	return style{form: &grid.Form{Label: strings.TrimSpace(label.String()), Percent: strings.Contains(codes.String(), "%")}}
}

// dateText gives a count of days as in ISO 8601, so that it never passes for a number.
func (b *book) dateText(days float64) string {
	const lastDay = 2_958_466 // in the year 9999
	if !(math.Abs(days) < lastDay) {
		return fmt.Sprint("day ", days)
	}
	start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 61 { // Spreadsheets count a 29 February 1900.
		start = start.AddDate(0, 0, 1)
	}
	moment := time.Unix(start.Unix()+int64(math.Round(days*24*60*60)), 0).UTC()
	switch {
	case days == math.Trunc(days):
		return moment.Format(time.DateOnly)
	case math.Abs(days) < 1:
		return moment.Format(time.TimeOnly)
	}
	return moment.Format(time.DateTime)
}
