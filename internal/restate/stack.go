// Package restate turns a problem into a simpler one that a method takes, and the method's result back.
//
// Each such step is a [Restatement], and a [Stack] holds those of one solve. A solver sees only the problem on top, and the
// checker only the one at the bottom. [Rules] says which restatement removes which feature, so any two features combine.
package restate

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/network"
)

// Restatement is one problem stated as a simpler one. That may have fewer nodes and arcs, or more, in any order.
type Restatement interface {
	// Problem returns the simpler problem.
	Problem() network.Problem
	// Forward turns flows and prices to start from into those of the simpler problem.
	Forward(start *network.Result)
	// Back turns an optimal, infeasible or unbounded result of the simpler problem into one of the problem.
	// Like Forward, it replaces the vectors and the certificate, and does not write to them.
	Back(r *network.Result)
	// Objective returns the problem's objective at one of the simpler problem. Only reports of progress use it.
	Objective(simpler float64) float64
}

// sameObjective completes a restatement that leaves the objective as it is.
type sameObjective struct{}

func (sameObjective) Objective(simpler float64) float64 { return simpler }

// Env is what a restatement may ask of the engine.
type Env struct {
	// Solve solves an auxiliary problem exactly.
	Solve func(network.Problem) (*network.Result, error)
	// Tell adds a sentence to the result's account of what ran.
	Tell func(sentence string)
	// Presolve allows the changes that only make a problem easier.
	Presolve bool
}

// Settled is the error of a restatement that has come upon the answer while it was being made.
type Settled struct{ *network.Result }

func (Settled) Error() string { return "the problem is settled" }

// Rule says when a restatement is made.
type Rule struct {
	// Removes is the features that the simpler problem lacks, and Adds those that it gains.
	// The rule applies if the method takes the second, and the problem has one of the first that the method does not take.
	// A rule that removes none only makes the problem easier, and always applies.
	Removes, Adds feature.Set
	// Needs, if set, is features of which the problem must have one. It must have none of Unless.
	Needs, Unless feature.Set
	// Exact says that only a method that ends in a proof can be restored.
	Exact bool
	// Apply may return nil if the problem needs no change after all.
	Apply func(network.Problem, Env) (Restatement, error)
}

// Rules lists them in the order in which they are applied. The question comes before them all (question.go).
var Rules = []Rule{
	{Removes: feature.Matrix, Adds: feature.Network, Apply: listArcs},
	{Removes: feature.Breaks, Needs: feature.Network, Unless: feature.Quadratic | feature.Budgets, Exact: true, Apply: cutPieces},
	{Removes: feature.Limits, Needs: feature.Network, Unless: feature.MaximumFlow, Exact: true, Apply: balance},
	{Removes: feature.Most, Needs: feature.Network, Unless: feature.MaximumFlow | feature.Convex, Exact: true, Apply: routeMost},
	{Removes: feature.MaximumFlow, Apply: circulate},
	{Removes: feature.Commodities | feature.Limits, Adds: feature.Program, Needs: feature.Commodities, Apply: listCommodities},
	{Removes: feature.Network, Adds: feature.Program, Needs: feature.Convex, Apply: asProgram},
}

// Route returns the rules that take a problem with some features to a method that takes some others.
// It also returns the features that no rule removes, for which the method must be refused.
func Route(has, takes feature.Set, exact bool) (route []Rule, refused feature.Set) {
	for _, rule := range Rules {
		wanted := (rule.Removes == 0 || has.Has(rule.Removes&^takes)) && takes&rule.Adds == rule.Adds
		possible := (rule.Needs == 0 || has.Has(rule.Needs)) && !has.Has(rule.Unless) && (exact || !rule.Exact)
		if wanted && possible {
			route, has = append(route, rule), has&^rule.Removes|rule.Adds
		}
	}
	return route, has &^ takes
}

// Stack is a problem with its restatements. A copy shares those that it has, and may gain others of its own.
type Stack struct {
	bottom network.Problem
	steps  []Restatement
}

// NewStack returns a problem that has yet to be restated.
func NewStack(problem network.Problem) Stack { return Stack{bottom: problem} }

// Push restates the problem on top.
func (s *Stack) Push(r Restatement) { s.steps = append(slices.Clip(s.steps), r) }

// Follow applies some rules. If the error is [Settled], its result is of the problem on top.
func (s *Stack) Follow(route []Rule, env Env) error {
	for _, rule := range route {
		r, err := rule.Apply(s.Problem(), env)
		if err != nil {
			return err
		}
		if r != nil {
			s.Push(r)
		}
	}
	return nil
}

// Original returns the problem at the bottom.
func (s *Stack) Original() network.Problem { return s.bottom }

// Problem returns the problem on top.
func (s *Stack) Problem() network.Problem {
	if len(s.steps) == 0 {
		return s.bottom
	}
	return s.steps[len(s.steps)-1].Problem()
}

// Forward returns an earlier result, of a problem much like the original, as a start for the problem on top.
// Only a network may differ in its shape.
func (s *Stack) Forward(earlier *network.Result) *network.Result {
	start := new(*earlier)
	if feature.Of(s.bottom).Has(feature.Network | feature.Matrix) {
		start = match(ListOf(s.bottom), earlier)
	}
	for _, step := range s.steps {
		step.Forward(start)
	}
	return start
}

// Back returns a result of the problem on top as one of the original. A result that claims nothing stays as it is.
func (s *Stack) Back(r *network.Result) *network.Result {
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		return r
	}
	restored := *r
	for _, step := range slices.Backward(s.steps) {
		step.Back(&restored)
	}
	return &restored
}

// Objective returns the original's objective at one of the problem on top.
func (s *Stack) Objective(top float64) float64 {
	for _, step := range slices.Backward(s.steps) {
		top = step.Objective(top)
	}
	return top
}
