package grid

import (
	"bytes"
	"strings"

	"golang.org/x/text/width"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
)

var currencySign = `[A-Z]{0,2}\p{Sc}|` + strings.ToUpper(unit.CodePattern) + `|kr\.?|Fr\.|Rs\.?|zł|Kč|Ft|円|元`

var (
	currencyBefore = format.NewPattern(`^([-+]?)\s*(` + currencySign + `)\s*`)
	currencyAfter  = format.NewPattern(`\s*(` + currencySign + `)$`)
	unitAfter      = format.NewPattern(`(?i)\s*(?:/|per )?\s*(` + unit.GoodsPattern + `)$`)
	// bareNumber matches digits with any marks and separators among them.
	bareNumber = format.NewPattern(`^[-+]?[.,]?\d(?:[\d.,'\x{2019}]|[ \x{a0}\x{202f}\x{2009}]\d{2,3})*(?:[eE][-+]?\d+)?$`)

	dashes = strings.NewReplacer(format.MinusSign, "-", "–", "-", "—", "-")
)

// dressed is a number, and what a spreadsheet shows round it.
type dressed struct {
	number         []byte
	currency, unit string
}

// label returns the currency and the unit as a heading would have them.
func (d dressed) label(m unit.Measure) string {
	if m == unit.Price && d.unit != "" {
		return d.currency + "/" + d.unit
	}
	return strings.TrimSpace(d.currency + " " + d.unit)
}

// undress takes apart a cell such as "$1,250.00", "4,20 €/t" or the accountant's "(35)".
func undress(cell []byte) (d dressed) {
	if IsScientific(cell) {
		return dressed{number: cell}
	}
	rest, _ := text.UTF8(cell)
	rest = dashes.Replace(width.Fold.String(rest))
	rest, negative := cutBrackets(rest)
	if match := unitAfter().FindStringSubmatch(rest); match != nil && !currencyAfter().MatchString(rest) {
		rest, d.unit = strings.TrimSuffix(rest, match[0]), strings.ToLower(match[2])
	}
	if match := currencyBefore().FindStringSubmatch(rest); match != nil {
		rest, d.currency = match[1]+rest[len(match[0]):], match[2]
	} else if match := currencyAfter().FindStringSubmatch(rest); match != nil {
		rest, d.currency = strings.TrimSuffix(rest, match[0]), match[1]
	}
	if !negative {
		rest, negative = cutBrackets(rest)
	}
	switch {
	case rest == "-" && d.currency != "": // The accounting format shows 0 so.
		rest = "0"
	case strings.HasSuffix(rest, ",-") || strings.HasSuffix(rest, ".-"): // a whole price
		rest = strings.TrimSuffix(rest, "-") + "00"
	case len(rest) > 1 && strings.HasSuffix(rest, "-"):
		rest = "-" + strings.TrimSuffix(rest, "-")
	}
	if negative {
		rest = "-" + rest
	}
	d.number = []byte(rest)
	return d
}

func cutBrackets(s string) (inside string, found bool) {
	if strings.HasPrefix(s, "(") && strings.HasSuffix(s, ")") {
		return strings.TrimSpace(s[1 : len(s)-1]), true
	}
	return s, false
}

// IsScientific reports, quickly, whether a cell is a number as programs print them.
func IsScientific(cell []byte) bool {
	mantissa, exponent := cell, []byte("0")
	if e := bytes.IndexAny(cell, "eE"); e >= 0 {
		mantissa, exponent = cell[:e], cell[e+1:]
	}
	return isDigits(mantissa, '.') && isDigits(exponent, '0')
}

// isDigits reports whether text is digits after any sign, with perhaps one other character among them.
func isDigits(text []byte, other byte) bool {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	for _, c := range text {
		if c-'0' > 9 && c != other {
			return false
		}
	}
	return len(text) > 0 && text[len(text)-1]-'0' <= 9
}

// IsNumber reports whether a cell looks like a number, in any style.
func IsNumber(cell []byte) bool {
	return len(cell) > 0 && (IsScientific(cell) || bareNumber().Match(undress(cell).number))
}

// IsDash reports whether a cell holds only a dash, of any length.
func IsDash(cell []byte) bool {
	switch string(cell) {
	case "-", "--", "---", "–", "—", format.MinusSign, "\x96", "\x97": // The last two are dashes in Windows-1252.
		return true
	}
	return false
}
