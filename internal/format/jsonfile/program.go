package jsonfile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

type jsonVariable struct {
	Name  jsonName   `json:"name"`
	Cost  jsonNumber `json:"cost,omitempty"`
	Lower jsonBound  `json:"lower,omitzero"`
	Upper *jsonLimit `json:"upper,omitempty"`
	network.Curve
}

// jsonLimit is a number, or a string that spells an infinity.
type jsonLimit float64

func (l *jsonLimit) UnmarshalJSON(raw []byte) error {
	if sign := jsonInfinity(raw); sign != 0 {
		*l = jsonLimit(math.Inf(sign))
		return nil
	}
	return json.Unmarshal(raw, (*float64)(l))
}

// jsonBound is a lower bound: 0 if it is absent, and none if it is null.
type jsonBound float64

func (b *jsonBound) UnmarshalJSON(raw []byte) error {
	*b = jsonBound(math.Inf(-1))
	return (*jsonLimit)(b).UnmarshalJSON(raw)
}

func (b jsonBound) MarshalJSON() ([]byte, error) { return json.Marshal(ifFinite(float64(b))) }

// jsonConstraint is a row, or with quadratic terms a budget.
type jsonConstraint struct {
	Name      string                `json:"name,omitempty"`
	Lower     *jsonLimit            `json:"lower,omitempty"`
	Upper     *jsonLimit            `json:"upper,omitempty"`
	Linear    map[string]jsonNumber `json:"linear,omitempty"`
	Quadratic map[string]jsonNumber `json:"quadratic,omitzero"`
}

func ifFinite(x float64) *jsonLimit {
	if math.IsInf(x, 0) {
		return nil
	}
	return new(jsonLimit(x))
}

func orInfinite(x *jsonLimit, sign int) float64 {
	if x == nil {
		return math.Inf(sign)
	}
	return float64(*x)
}

func (doc *document) program(s *format.Source) (network.Problem, error) {
	if !slices.Contains([]string{"", "min", "max"}, doc.Sense) {
		return nil, network.Errorf(network.CodeBadInput, "the sense is %.40q, not min or max", doc.Sense)
	}
	p := &network.LP{Maximize: doc.Sense == "max", Constant: float64(doc.Constant)}
	index := map[string]int{}
	for j, v := range doc.Variables {
		if _, repeated := index[string(v.Name)]; repeated || v.Name == "" {
			return nil, badItem("variables", j, "its name is missing or repeated")
		}
		index[string(v.Name)] = j
		p.Columns = append(p.Columns, network.Column{
			Name: string(v.Name), Cost: float64(v.Cost), Lower: float64(v.Lower), Upper: orInfinite(v.Upper, 1), Curve: v.Curve,
		})
	}
	for i, c := range doc.Constraints {
		var terms []network.Term
		names := slices.AppendSeq(slices.Collect(maps.Keys(c.Linear)), maps.Keys(c.Quadratic))
		slices.Sort(names)
		for _, name := range slices.Compact(names) {
			j, known := index[name]
			if !known {
				return nil, badItem("constraints", i, fmt.Sprintf("there is no variable %.40q", name))
			}
			terms = append(terms, network.Term{Index: j, Linear: float64(c.Linear[name]), Quadratic: float64(c.Quadratic[name])})
		}
		if c.Quadratic != nil {
			if c.Lower != nil || c.Upper == nil {
				return nil, badItem("constraints", i,
					"a quadratic constraint is convex only with an upper bound and no lower one")
			}
			p.Budgets = append(p.Budgets, network.Budget{Name: c.Name, Limit: float64(*c.Upper), Terms: terms})
			continue
		}
		for _, t := range terms {
			p.Columns[t.Index].Entries = append(p.Columns[t.Index].Entries, network.Entry{Row: len(p.Rows), Value: t.Linear})
		}
		p.Rows = append(p.Rows, network.Row{Name: c.Name, Lower: orInfinite(c.Lower, -1), Upper: orInfinite(c.Upper, 1)})
	}
	s.UncrossBounds(p)
	return p, nil
}

// WriteProgram writes a program with its names.
func WriteProgram(w io.Writer, p *network.LP) error {
	doc := &document{Sense: "min", Constant: jsonNumber(p.Constant), Variables: []jsonVariable{}}
	if p.Maximize {
		doc.Sense = "max"
	}
	seen := map[string]bool{}
	for _, row := range p.Rows {
		doc.Constraints = append(doc.Constraints, jsonConstraint{
			Name: row.Name, Lower: ifFinite(row.Lower), Upper: ifFinite(row.Upper), Linear: map[string]jsonNumber{},
		})
	}
	for j, c := range p.Columns {
		name := cmp.Or(c.Name, format.ColumnName(j))
		if seen[name] {
			return format.CannotHold(format.JSON, fmt.Sprintf("two columns named %.40q", name))
		}
		seen[name] = true
		doc.Variables = append(doc.Variables, jsonVariable{
			Name: jsonName(name), Cost: jsonNumber(c.Cost), Lower: jsonBound(c.Lower), Upper: ifFinite(c.Upper), Curve: c.Curve,
		})
		for _, e := range c.Entries {
			doc.Constraints[e.Row].Linear[name] = jsonNumber(e.Value)
		}
	}
	for _, b := range p.Budgets {
		c := jsonConstraint{
			Name: b.Name, Upper: ifFinite(b.Limit), Linear: map[string]jsonNumber{}, Quadratic: map[string]jsonNumber{},
		}
		for _, t := range b.Terms {
			name := string(doc.Variables[t.Index].Name)
			c.Linear[name], c.Quadratic[name] = jsonNumber(t.Linear), jsonNumber(t.Quadratic)
		}
		doc.Constraints = append(doc.Constraints, c)
	}
	return writeDocument(w, doc)
}
