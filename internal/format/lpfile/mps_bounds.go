package lpfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const boundForm = "UP|LO|FX|FR|MI|PL|BV|LI|UI [SET] COLUMN [VALUE]"

func (r *mpsReader) bound(fields []string) error {
	if len(fields) < 2 || len(fields) > 4 {
		return malformed(fields, boundForm)
	}
	kind, names := strings.ToUpper(fields[0]), fields[1:]
	var value float64
	if r.endsInValue(kind, names) {
		last := len(names) - 1
		var err error
		value, err = r.number(names[last])
		if err != nil || last == 0 {
			return cmp.Or(err, malformed(fields, boundForm))
		}
		names = names[:last]
	}
	if len(names) == 2 {
		r.noteSet("BOUNDS", names[0])
		if names[0] != r.sets["BOUNDS"] {
			return r.admitIgnored(names[1])
		}
	}
	return r.setBound(r.boundedColumn(names[len(names)-1]), kind, asBound(value))
}

// endsInValue reports whether the last field after a bound's kind is a number. Some programs write one where none is needed.
func (r *mpsReader) endsInValue(kind string, fields []string) bool {
	if len(fields) == 3 || slices.Contains([]string{"UP", "LO", "FX", "LI", "UI"}, kind) {
		return true
	}
	_, firstIsColumn := r.columns[fields[0]]
	_, lastIsColumn := r.columns[fields[len(fields)-1]]
	return firstIsColumn && !lastIsColumn
}

// admitIgnored checks a bound of a set that does not count, since its line may only be malformed.
func (r *mpsReader) admitIgnored(column string) error {
	if _, known := r.columns[column]; !known {
		return fmt.Errorf("there is no column %.40q", column)
	}
	return nil
}

func (r *mpsReader) setBound(j int, kind string, value float64) error {
	switch kind {
	case "UP", "UI":
		r.setUpper(j, value)
		if c := &r.lp.Columns[j]; value < 0 && !r.stated[j].lower {
			c.Lower = math.Inf(-1)
			r.warnOnce("the column %.40q has a negative upper bound and no lower one, so its lower bound is not 0 but none",
				c.Name)
		}
	case "LO", "LI":
		r.setLower(j, value)
	case "PL":
		r.setUpper(j, math.Inf(1))
	case "MI":
		r.setLower(j, math.Inf(-1))
	case "FX":
		r.setLower(j, value)
		r.setUpper(j, value)
	case "FR":
		r.setLower(j, math.Inf(-1))
		r.setUpper(j, math.Inf(1))
	case "BV":
		r.setLower(j, 0)
		r.setUpper(j, 1)
	case "SC":
		return errSemicontinuous
	default:
		return fmt.Errorf("%.40q is not a kind of bound", kind)
	}
	if kind == "BV" || kind == "LI" || kind == "UI" {
		r.stated[j].integer = true
	}
	return nil
}
