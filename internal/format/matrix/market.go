package matrix

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// MarketBanner starts a Matrix Market file, in any letter case.
const MarketBanner = "%%matrixmarket"

// market reads the Matrix Market format of NIST, as SciPy's mmwrite and the SuiteSparse collection use it.
type market struct {
	*format.Source
	isDense, isPattern     bool
	symmetry               string
	rows, columns, entries int
	fields                 [][]byte // of the current line
}

// ReadMarket reads a Matrix Market file. A sparse matrix means what a dense one would with its other pairs forbidden.
func ReadMarket(s *format.Source) (network.Problem, error) {
	r := &market{Source: s}
	if err := r.banner(); err != nil {
		return nil, err
	}
	if err := r.size(); err != nil {
		return nil, err
	}
	if r.isDense {
		return r.dense()
	}
	return r.sparse()
}

func (r *market) banner() error {
	var words []string
	for len(words) == 0 {
		line, ok := r.Next()
		if !ok {
			break
		}
		words = strings.Fields(strings.ToLower(string(line)))
	}
	allowed := [][]string{
		{MarketBanner}, {"matrix"}, {"coordinate", "array"},
		{"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "skew-symmetric"},
	}
	if !slices.EqualFunc(allowed, words, slices.Contains) {
		return r.Errorf("the Matrix Market banner is %.80q, but flowd reads only a matrix of real numbers",
			strings.Join(words, " "))
	}
	r.isDense, r.isPattern, r.symmetry = words[2] == "array", words[3] == "pattern", words[4]
	return nil
}

// nextLine reads the next line that is no comment, and reports whether there is one.
func (r *market) nextLine() bool {
	for line, ok := r.Next(); ok; line, ok = r.Next() {
		r.fields = text.Fields(r.fields[:0], line)
		if len(r.fields) > 0 && r.fields[0][0] != '%' {
			return true
		}
	}
	r.fields = nil
	return false
}

func (r *market) size() error {
	form, counts := "ROWS COLUMNS ENTRIES", []*int{&r.rows, &r.columns, &r.entries}
	if r.isDense {
		form, counts = "ROWS COLUMNS", counts[:2]
	}
	r.nextLine()
	if len(r.fields) != len(counts) {
		return r.Errorf("the size must read %q", form)
	}
	for i, field := range r.fields {
		count, err := r.Limits.Whole(field)
		if err != nil || count < 0 || count > math.MaxInt32 {
			return r.Errorf("the size must read %q, but has %.40q", form, field)
		}
		*counts[i] = int(count)
	}
	if r.isDense {
		r.entries = r.rows * r.columns
	}
	if r.rows == 0 || r.columns == 0 || r.symmetry != "general" && r.rows != r.columns {
		return r.Errorf("a %s matrix cannot have %d rows and %d columns", r.symmetry, r.rows, r.columns)
	}
	return r.AdmitSize(int64(r.rows+r.columns), int64(r.entries))
}

// entry reads the line of an entry, which has its value last. A nil value is infinite.
func (r *market) entry(form string, before int) (*network.Decimal, error) {
	if !r.nextLine() {
		return nil, r.Errorf("the file ends after %d entries, which is fewer than it declares", before)
	}
	if len(r.fields) != strings.Count(form, " ")+1 {
		return nil, r.Errorf("the line has %d fields, but must read %q", len(r.fields), form)
	}
	last := r.fields[len(r.fields)-1]
	switch {
	case r.isPattern:
		return &format.One, nil
	case format.IsInfinite(last):
		return nil, nil //nolint:nilnil // as the comment says
	}
	value, err := r.Limits.Decimal(last)
	if err != nil {
		return nil, r.Errorf("the entry: %w", err)
	}
	return &value, nil
}

// mirrored returns the value across the diagonal from one that is listed.
func (r *market) mirrored(value *network.Decimal) *network.Decimal {
	if r.symmetry == "skew-symmetric" && value != nil {
		return new(network.Decimal{}.Sub(*value))
	}
	return value
}

func (r *market) admitEnd() error {
	if r.nextLine() {
		return r.Errorf("the file has more entries than it declares")
	}
	return nil
}

// dense reads the entries column by column. A symmetric matrix lists only those from its diagonal down.
func (r *market) dense() (network.Problem, error) {
	var listed []*network.Decimal // so far, column by column
	for cell := range r.entries {
		row, column := cell%r.rows, cell/r.rows
		value := new(network.Decimal)
		var err error
		switch {
		case r.symmetry != "general" && row < column:
			value = r.mirrored(listed[row*r.rows+column])
		case r.symmetry != "skew-symmetric" || row > column:
			value, err = r.entry("VALUE", cell)
		}
		if err != nil {
			return nil, err
		}
		listed = append(listed, value)
	}
	cells := &costCells{rows: r.rows, columns: r.columns}
	for cell := range listed {
		if value := listed[cell%r.columns*r.rows+cell/r.columns]; value != nil {
			cells.add(*value)
		} else {
			cells.forbid(true)
		}
	}
	if err := r.admitEnd(); err != nil {
		return nil, err
	}
	return cells.problem(r.Source)
}

func (r *market) sparse() (network.Problem, error) {
	as, n, firstColumn := r.emptyNetwork()
	if as == assignment && r.MaxFlow {
		return nil, notSquare(r.rows, r.columns)
	}
	as.announce(r.Source, r.rows, r.columns)
	form := "ROW COLUMN VALUE"
	if r.isPattern {
		form = "ROW COLUMN"
	}
	seen := map[[2]int]bool{}
	add := func(row, column int, value *network.Decimal) error {
		if as != capacities { // Repeated entries add up, and so do parallel capacities. Parallel costs do not.
			if seen[[2]int{row, column}] {
				return fmt.Errorf("row %d has a second entry in column %d", row+1, column+1)
			}
			seen[[2]int{row, column}] = true
		}
		return as.addArc(n, row, firstColumn+column, value)
	}
	for k := range r.entries {
		value, err := r.entry(form, k)
		if err != nil {
			return nil, err
		}
		row, rowErr := r.index(r.fields[0], "row", r.rows)
		column, columnErr := r.index(r.fields[1], "column", r.columns)
		err = cmp.Or(rowErr, columnErr, add(row, column, value))
		if err == nil && r.symmetry != "general" && row != column {
			err = add(column, row, r.mirrored(value))
		}
		if err != nil {
			return nil, r.Errorf("%w", err)
		}
	}
	return n, r.admitEnd()
}

// emptyNetwork returns how a sparse matrix is read, its nodes, and which of them is its first column.
func (r *market) emptyNetwork() (_ reading, _ *network.Network, firstColumn int) {
	switch isSquare := r.rows == r.columns; {
	case isSquare && r.HasNodeTable:
		return arcCosts, &network.Network{Supply: network.Zeros(r.rows)}, 0
	case isSquare && r.MaxFlow:
		return capacities, &network.Network{Supply: network.Zeros(r.rows)}, 0
	}
	supplies := slices.Concat(slices.Repeat([]int64{1}, r.rows), slices.Repeat([]int64{-1}, r.columns))
	return assignment, &network.Network{
		Kind: network.Assignment, Supply: network.Ints(supplies, 0), Balance: smallerSideMatched(r.rows, r.columns),
	}, r.rows
}

// index returns a row or a column, from 0.
func (r *market) index(field []byte, noun string, count int) (int, error) {
	number, err := r.Limits.Whole(field)
	if err != nil || number < 1 || number > int64(count) {
		return 0, fmt.Errorf("there is no %s %.40q: they are 1 to %d", noun, field, count)
	}
	return int(number - 1), nil
}
