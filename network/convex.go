package network

import (
	"fmt"
	"math"
)

// Curve bends a linear cost c·x. The zero value leaves it straight.
type Curve struct {
	// Quadratic adds Quadratic·x².
	Quadratic float64 `json:"quadratic,omitempty"`
	// Breaks, in ascending order, each replace c from a point on.
	Breaks []Break `json:"breaks,omitempty"`
}

// Break gives each unit of x past From a new cost.
type Break struct {
	From float64 `json:"from"`
	Cost float64 `json:"cost"`
}

// IsZero reports whether the curve is straight.
func (c Curve) IsZero() bool { return c.Quadratic == 0 && len(c.Breaks) == 0 }

func (c Curve) negated() Curve {
	out := Curve{Quadratic: -c.Quadratic}
	for _, b := range c.Breaks {
		out.Breaks = append(out.Breaks, Break{From: b.From, Cost: -b.Cost})
	}
	return out
}

// validate completes the sentence "the cost of X ...".
func (c Curve) validate(cost, sense float64) error {
	shape, change := "convex", "falls"
	if sense < 0 {
		shape, change = "concave, as a maximum needs", "rises"
	}
	if !finite(c.Quadratic) || sense*c.Quadratic < 0 {
		return fmt.Errorf("is not %s: its quadratic term is %v", shape, c.Quadratic)
	}
	from := math.Inf(-1)
	for _, b := range c.Breaks {
		if !finite(b.From) || !finite(b.Cost) || b.From <= from {
			return fmt.Errorf("has a break at %v that is not finite, or is out of order", b.From)
		}
		if sense*b.Cost < sense*cost {
			return fmt.Errorf("is not %s: it %s from %v to %v a unit at %v", shape, change, cost, b.Cost, b.From)
		}
		from, cost = b.From, b.Cost
	}
	return nil
}

// at returns the whole cost of x, given the first piece's cost of a unit.
func (c Curve) at(cost, x float64) float64 {
	total := (cost + c.Quadratic*x) * x
	for _, b := range c.Breaks {
		total, cost = total+(b.Cost-cost)*max(x-b.From, 0), b.Cost
	}
	return total
}

// Budget is a separable convex constraint: its terms add up to at most Limit.
type Budget struct {
	Name  string
	Limit float64
	Terms []Term
}

// Term is Linear·x + Quadratic·x² for the column or arc with this index.
type Term struct {
	Index             int
	Linear, Quadratic float64
}

func validateBudgets(budgets []Budget, size int, name func(int) string) error {
	for i, b := range budgets {
		budget, seen := label("budget", i, b.Name), map[int]bool{}
		if !finite(b.Limit) {
			return Errorf(CodeBadInput, "%s has the limit %v", budget, b.Limit)
		}
		for _, t := range b.Terms {
			if uint(t.Index) >= uint(size) || seen[t.Index] || !finite(t.Linear) || !finite(t.Quadratic) {
				return Errorf(CodeBadInput,
					"%s has a term for number %d that is out of range, repeated or not finite", budget, t.Index+1)
			}
			seen[t.Index] = true
			if t.Quadratic < 0 {
				return Errorf(CodeBadInput,
					"%s is not convex: its quadratic term for %s is %v", budget, name(t.Index), t.Quadratic)
			}
		}
	}
	return nil
}
