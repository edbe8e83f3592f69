package config

import (
	"errors"
	"strings"
)

// Columns gives the headings of a file their roles, one "HEADING=ROLE" to a line.
// A single one needs no conversion: Columns: "Qty=demand".
type Columns string

// ColumnList returns the list of several headings with their roles.
func ColumnList(assignments ...string) Columns { return Columns(strings.Join(assignments, "\n")) }

// Assignments returns each "HEADING=ROLE" in the list, as bridge.WithColumns takes them.
func (c Columns) Assignments() []string {
	return strings.FieldsFunc(string(c), func(r rune) bool { return r == '\n' })
}

// reading lists the options that say how a file is read. They belong to one file, so they have no configured default.
func (o *Options) reading() []option {
	return []option{{
		name: "column", kind: "heading=role",
		usage: "give a column or a sheet its role, as in Qty=demand or Notes=ignore; it may repeat",
		parse: func(text string) error {
			if strings.LastIndexByte(text, '=') < 1 {
				return errors.New("it must read HEADING=ROLE, as in Qty=demand or Notes=ignore")
			}
			o.Columns = ColumnList(append(o.Columns.Assignments(), text)...)
			return nil
		},
		format: func() string { return string(o.Columns) },
	}}
}
