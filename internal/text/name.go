package text

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// NameKey makes names equal that stand for one thing: é whether or not its accent is a character
// of its own, a space whether or not a line may break there, and 3 whether or not it is printed as 3.0.
func NameKey(name string) string {
	return WithoutZeroFraction(strings.ReplaceAll(norm.NFC.String(name), "\u00a0", " "))
}

// WithoutZeroFraction turns "3.0" into "3". pandas prints whole numbers so in a column that has an empty cell.
// It leaves "3.000", which may be three thousand, and "007.0", which no program prints.
func WithoutZeroFraction(name string) string {
	mark := len(strings.TrimRight(name, "0")) - 1
	zeros := len(name) - mark - 1
	if mark < 1 || zeros == 0 || zeros == 3 || name[mark] != '.' && name[mark] != ',' {
		return name
	}
	digits := strings.TrimPrefix(name[:mark], "-")
	if digits == "" || strings.Trim(digits, "0123456789") != "" || len(digits) > 1 && digits[0] == '0' {
		return name
	}
	return name[:mark]
}
