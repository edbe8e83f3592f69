package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Ignore is the role that sets a column or a sheet aside.
const Ignore = "ignore"

// AdmitRoles refuses an assignment whose role is no column's, and gives each role its usual spelling.
func AdmitRoles(s *format.Source) error {
	all := slices.Concat(arcColumns, nodeColumns, tripColumns, processColumns, scenarioColumns[:scenarioClosed+1])
	for k, a := range s.Columns {
		role := headingKey([]byte(a.Role))
		if a.Heading == "" || role != Ignore && columnFor(all, role) < 0 {
			return network.Errorf(network.CodeBadOption, "column is %.80q, but it must read HEADING=ROLE; the roles are %s, %s",
				a.Heading+"="+a.Role, namesOf(all), Ignore)
		}
		s.Columns[k].Role = role
	}
	return nil
}

// HasRole reports whether the user has given a sheet the role of supplies or of demands.
func HasRole(s *format.Source, sheet string) bool {
	return len(assigned(s, "", [][]byte{[]byte(sheet)}, marginColumns)) > 0
}

// columnFor returns the column that a role names, or -1.
func columnFor(columns []column, role string) int {
	return slices.IndexFunc(columns, func(c column) bool { return c.isNamed(role) })
}

func namesOf(columns []column) string {
	var names []string
	for _, c := range columns {
		if !slices.Contains(names, c.title()) {
			names = append(names, c.title())
		}
	}
	return strings.Join(names, ", ")
}

// assigned returns, by place, the assignments that give a heading one of some columns, or set it aside.
func assigned(s *format.Source, sheet string, headings [][]byte, columns []column) map[int]*format.Assignment {
	found := map[int]*format.Assignment{}
	for k := range s.Columns {
		a := &s.Columns[k]
		if a.Role != Ignore && columnFor(columns, a.Role) < 0 {
			continue
		}
		wanted := a.Heading
		if prefix, rest, ok := strings.Cut(wanted, "!"); ok && sheet != "" && spelling(prefix) == spelling(sheet) {
			wanted = rest
		}
		for _, i := range placesOf(spelling(wanted), headings) {
			found[i] = a
		}
	}
	return found
}

// placesOf finds a heading. It may be named without its unit in brackets, unless that is the whole of another.
func placesOf(wanted string, headings [][]byte) []int {
	var whole, withoutUnit []int
	for i, cell := range headings {
		heading, _ := text.UTF8(cell)
		if spelling(heading) == wanted {
			whole = append(whole, i)
		} else if bracket := strings.IndexAny(heading, "(["); bracket > 0 && spelling(heading[:bracket]) == wanted {
			withoutUnit = append(withoutUnit, i)
		}
	}
	if whole != nil {
		return whole
	}
	return withoutUnit
}

// spelling makes headings equal that differ only in case or in spaces.
func spelling(heading string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(heading), "")))
}

// keysFor is keysOf, but a heading that has been given a role has the key of its column, or none if it is set aside.
func keysFor(s *format.Source, sheet string, headings [][]byte, columns []column) []string {
	keys := keysOf(headings)
	for i, a := range assigned(s, sheet, headings, columns) {
		keys[i] = ""
		if a.Role != Ignore {
			keys[i] = columns[columnFor(columns, a.Role)].name()
		}
	}
	return keys
}
