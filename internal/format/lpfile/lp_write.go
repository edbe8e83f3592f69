package lpfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

var (
	plainLPName = format.NewPattern(`^[A-Za-z_][\w.,#]*(\([\w.,#]*\))?$`)
	// reservedLPName matches names that some readers take for a number or a keyword. HiGHS does so with "inflow".
	reservedLPName = format.NewPattern(`^(?i:e\d.*|e|inf.*|nan.*|free|subject|such)$`)
)

func isPlainLPName(name string) bool {
	const longest = 240 // CPLEX takes 255, and a loop's name gets a suffix.
	reserved := reservedLPName().MatchString(name) || lpHeadings[strings.ToLower(name)] != ""
	return len(name) <= longest && plainLPName().MatchString(name) && !reserved
}

// lpWriter writes the CPLEX LP format.
type lpWriter struct {
	speller
	head, body bytes.Buffer
	width      int // of the line so far
	p          *network.LP
	n          *network.Network // what p was generated from, which has the exact numbers, or nil
	columns    []string
}

// WriteLP writes a program. If it was generated from a network, n is that network.
func WriteLP(w io.Writer, p *network.LP, n *network.Network) error {
	l := &lpWriter{p: p, n: n}
	l.speller = newSpeller(&l.head, Comment, isPlainLPName)
	for j, c := range p.Columns {
		if len(c.Curve.Breaks) > 0 {
			return format.CannotHold(format.LP, "piecewise-linear costs")
		}
		l.columns = append(l.columns, l.name(c.Name, format.ColumnName(j))+loopSuffix(n, j))
	}
	l.objective()
	l.constraints()
	l.bounds()
	if l.tooLarge {
		return format.CannotHold(format.LP, hugeBound)
	}
	_, err := fmt.Fprintf(w, "%s%s%s\n", &l.head, &l.body, sectionEnd)
	return err
}

// put adds words to the line, or starts another if it is full.
func (l *lpWriter) put(words ...any) {
	if l.width > lpLineWidth {
		l.endLine()
	}
	for _, word := range words {
		written, _ := fmt.Fprint(&l.body, " ", fmt.Sprint(word)) // A buffer takes everything.
		l.width += written
	}
}

func (l *lpWriter) endLine() {
	l.body.WriteByte('\n')
	l.width = 0
}

func (l *lpWriter) heading(section string) { l.body.WriteString(section + "\n") }

// signed parts a number from its sign, as in "- 3".
func signed(number any) string {
	if size, negative := strings.CutPrefix(fmt.Sprint(number), "-"); negative {
		return "- " + size
	}
	return fmt.Sprint("+ ", number)
}

// objective lists every column, since their first appearance gives their order.
func (l *lpWriter) objective() {
	if l.p.Maximize {
		l.heading(sectionMaximize)
	} else {
		l.heading(sectionMinimize)
	}
	l.put("OBJECTIVE:")
	var squares []network.Term
	for j, c := range l.p.Columns {
		var cost any = c.Cost
		if l.n != nil && l.n.Kind != network.MaxFlow {
			cost = l.n.Cost.At(j)
		}
		l.put(signed(cost), l.columns[j])
		if c.Curve.Quadratic != 0 {
			squares = append(squares, network.Term{Index: j, Quadratic: 2 * c.Curve.Quadratic})
		}
	}
	l.squares(squares, "] / 2")
	if l.p.Constant != 0 {
		l.put(signed(l.p.Constant))
	}
	l.endLine()
}

// squares writes the quadratic parts of some terms in brackets, if there are any.
func (l *lpWriter) squares(terms []network.Term, closing string) {
	if !(lpSum{terms: terms}).isQuadratic() {
		return
	}
	l.put("+ [")
	for _, t := range terms {
		if t.Quadratic != 0 {
			l.put(signed(t.Quadratic), l.columns[t.Index], "^ 2")
		}
	}
	l.put(closing)
}

// IsRange reports whether a row has two different limits.
func IsRange(row network.Row) bool {
	return row.Lower != row.Upper && !math.IsInf(row.Lower, 0) && !math.IsInf(row.Upper, 0)
}

// constraints writes a range as two rows, since programs do not agree on a way to write it as one.
func (l *lpWriter) constraints() {
	l.heading(sectionRows)
	terms := make([][]network.Term, len(l.p.Rows))
	for j, c := range l.p.Columns {
		for _, e := range c.Entries {
			terms[e.Row] = append(terms[e.Row], network.Term{Index: j, Linear: e.Value})
		}
	}
	for i, row := range l.p.Rows {
		name := l.name(row.Name, format.RowName(i))
		switch {
		case row.Lower == row.Upper && l.n != nil:
			l.constraint(name, terms[i], "=", l.bound(row.Lower, l.n.Supply.At(i)))
		case row.Lower == row.Upper:
			l.constraint(name, terms[i], "=", l.bound(row.Lower, nil))
		case !math.IsInf(row.Lower, 0):
			l.constraint(name, terms[i], ">=", l.bound(row.Lower, nil))
		case !math.IsInf(row.Upper, 0):
			l.constraint(name, terms[i], "<=", l.bound(row.Upper, nil))
		default:
			l.constraint(name, terms[i], "<=", writtenInfinity)
		}
	}
	next := len(l.p.Rows)
	for _, b := range l.p.Budgets {
		l.constraint(l.name(b.Name, format.RowName(next)), b.Terms, "<=", l.bound(b.Limit, nil))
		next++
	}
	for i, row := range l.p.Rows {
		if IsRange(row) {
			l.constraint(format.RowName(next), terms[i], "<=", l.bound(row.Upper, nil))
			next++
		}
	}
}

func (l *lpWriter) constraint(name string, terms []network.Term, relation string, limit any) {
	l.put(name + ":")
	if len(terms) == 0 && len(l.columns) > 0 { // Most readers need a term.
		l.put(0, l.columns[0])
	}
	for _, t := range terms {
		l.put(signed(t.Linear), l.columns[t.Index])
	}
	l.squares(terms, "]")
	l.put(relation, limit)
	l.endLine()
}

func (l *lpWriter) bounds() {
	l.heading(sectionBounds)
	for j, c := range l.p.Columns {
		var lower, upper any
		if l.n != nil {
			lower, upper = l.n.Lower.At(j), l.n.Upper.At(j)
		}
		noLower, noUpper := math.IsInf(c.Lower, 0), math.IsInf(c.Upper, 0)
		switch {
		case c.Lower == 0 && noUpper:
			continue
		case noLower && noUpper:
			l.put(l.columns[j], "free")
		case noUpper:
			l.put(l.columns[j], ">=", l.bound(c.Lower, lower))
		case noLower:
			l.put("-inf <=", l.columns[j], "<=", l.bound(c.Upper, upper))
		default:
			l.put(l.bound(c.Lower, lower), "<=", l.columns[j], "<=", l.bound(c.Upper, upper))
		}
		l.endLine()
	}
}

// lpLineWidth is where an LP file's lines wrap. With the longest name they stay within CPLEX's 560 columns.
const lpLineWidth = 100
