package lpfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

func malformed(fields []string, form string) error {
	return fmt.Errorf("the line has %d fields, but must read %q", len(fields), form)
}

func (r *mpsReader) sense(fields []string) error {
	word := strings.ToUpper(strings.Join(fields, " "))
	r.lp.Maximize = strings.HasPrefix(word, "MAX")
	r.senseStated = true
	if !slices.Contains([]string{"MAX", "MAXIMIZE", "MAXIMISE", "MIN", "MINIMIZE", "MINIMISE"}, word) {
		return fmt.Errorf("OBJSENSE is %.40q, not MAX or MIN", word)
	}
	return nil
}

func (r *mpsReader) objectiveName(fields []string) error {
	if r.objective != "" && r.objective != strings.Join(fields, " ") {
		return fmt.Errorf("the objective is %.40q already; OBJNAME must come before ROWS", r.objective)
	}
	r.objective = strings.Join(fields, " ")
	return nil
}

func (r *mpsReader) row(fields []string) error {
	if len(fields) != 2 || len(fields[0]) != 1 || !strings.ContainsAny(fields[0], "NELGnelg") {
		return malformed(fields, "N|E|L|G ROW")
	}
	kind, name := fields[0][0]&^0x20, fields[1]
	if _, repeated := r.rows[name]; repeated {
		return fmt.Errorf("the row %.40q is repeated", name)
	}
	switch {
	case kind != 'N':
		r.rows[name] = len(r.lp.Rows)
		r.lp.Rows = append(r.lp.Rows, network.Row{Name: name})
		r.sides = append(r.sides, mpsSide{kind: kind})
	case cmp.Or(r.objective, name) == name:
		r.rows[name], r.objective = objectiveRow, name
	default:
		r.rows[name] = freeRow
		r.warnOnce("the row %.40q is free but is not the objective, and is ignored with any others like it", name)
	}
	return nil
}

// pairs passes on each row and value of a line.
func (r *mpsReader) pairs(column int, fields []string, take func(row int, value float64)) error {
	for pair := range slices.Chunk(fields, 2) {
		row, ok := r.rows[pair[0]]
		if !ok {
			return fmt.Errorf("there is no row %.40q", pair[0])
		}
		value, err := r.number(pair[1])
		switch key := [2]int{column, row}; {
		case err != nil:
			return err
		case r.seen[key]:
			return fmt.Errorf("a value for the row %.40q is repeated", pair[0])
		case row != freeRow:
			r.seen[key] = true
			take(row, value)
		}
	}
	return nil
}

func (r *mpsReader) column(fields []string) error {
	if slices.ContainsFunc(fields, func(f string) bool { return strings.EqualFold(f, "'MARKER'") }) {
		return r.marker(strings.ToUpper(fields[len(fields)-1]))
	}
	if len(fields) != 3 && len(fields) != 5 {
		return malformed(fields, "COLUMN ROW VALUE [ROW VALUE]")
	}
	j := r.columnNamed(fields[0])
	r.stated[j].integer = r.stated[j].integer || r.marked
	return r.pairs(j, fields[1:], func(row int, value float64) {
		if c := &r.lp.Columns[j]; row == objectiveRow {
			c.Cost = value
		} else if value != 0 {
			c.Entries = append(c.Entries, network.Entry{Row: row, Value: value})
			r.entries++
		}
	})
}

func (r *mpsReader) marker(kind string) error {
	r.marked = kind == "'INTORG'"
	if !r.marked && kind != "'INTEND'" {
		return fmt.Errorf("the marker is %.40s, but flowd reads only 'INTORG' and 'INTEND'", kind)
	}
	return nil
}

// noteSet records the first named set of a section, and warns of any other.
func (r *mpsReader) noteSet(section, name string) {
	if _, ok := r.sets[section]; !ok {
		r.sets[section] = name
	} else if r.sets[section] != name {
		r.warnOnce("only the first set of "+section+" counts, so %.40q is ignored", name)
	}
}

// vector reads a line of RHS or RANGES, whose set's name is optional.
func (r *mpsReader) vector(section string, column int, fields []string, take func(row int, value float64)) error {
	if len(fields) < 2 || len(fields) > 5 {
		return malformed(fields, "[SET] ROW VALUE [ROW VALUE]")
	}
	named := len(fields)%2 == 1
	if named {
		r.noteSet(section, fields[0])
	}
	if named && fields[0] != r.sets[section] {
		// The line is still checked, since it may only be malformed. It gets a column
		// of its own, so that its rows do not count as repeated.
		column -= 2 * r.line
		take = func(int, float64) {}
	}
	return r.pairs(column, fields[len(fields)%2:], take)
}

func (r *mpsReader) rhs(fields []string) error {
	return r.vector("RHS", -1, fields, func(row int, value float64) {
		switch {
		case row != objectiveRow:
			r.sides[row].rhs = asBound(value)
		case r.isFromGLPK():
			r.lp.Constant = value
			r.warnOnce("glpsol wrote the file, so the objective's constant is its right-hand side %v, and not minus that", value)
		default:
			r.lp.Constant = -value
		}
	})
}

func (r *mpsReader) ranges(fields []string) error {
	return r.vector("RANGES", -2, fields, func(row int, value float64) {
		if row == objectiveRow {
			r.warnOnce("the objective %.40q has a range, which is ignored", r.objective)
		} else {
			r.sides[row].width, r.sides[row].ranged = asBound(value), true
		}
	})
}

// quadratic reads an entry of Q in the cost ½·xᵀQx.
func (r *mpsReader) quadratic(fields []string) error {
	if len(fields) != 3 {
		return malformed(fields, "COLUMN COLUMN VALUE")
	}
	j, ok := r.columns[fields[0]]
	value, err := r.number(fields[2])
	switch {
	case !ok:
		return fmt.Errorf("there is no column %.40q", fields[0])
	case err == nil && value != 0 && fields[0] != fields[1]:
		return offDiagonal(fields[0], fields[1])
	}
	r.lp.Columns[j].Curve.Quadratic += value / 2
	return err
}
