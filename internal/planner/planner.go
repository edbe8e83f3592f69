// Package planner solves a problem, and then answers what a planner asks about the result: its routes, its ranges, its
// scenarios, and what keeps it from being feasible. The engine does each solve. A job with no such question only passes through.
package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/ranges"
	"github.com/flowd-engine/flowd/internal/analysis/routes"
	"github.com/flowd-engine/flowd/internal/analysis/shortage"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/scenario"
	"github.com/flowd-engine/flowd/network"
)

// Study is a problem with all that is asked about it.
type Study struct {
	// Cores is how many scenarios this process solves at once.
	Cores int
	// Share, if set, is called once the unchanged problem is solved.
	// Others may take scenarios from the queue until stop is called.
	Share func(ctx context.Context, base *Base, q *Queue) (stop func())

	problem network.Problem
	options config.Options
	env     job.Env
	// ranged has the nodes whose arcs are to be ranged, or is nil for all.
	ranged    []int
	scenarios *scenario.Set // nil if there are none

	began     time.Time
	reporting sync.Mutex
	due       time.Time
	// last is the solve's own last report, which waits for the questions.
	last *network.Progress
}

// Solve is [engine.Solve] with the answers to the options' questions, and to the environment's scenarios.
func Solve(ctx context.Context, problem network.Problem, options config.Options, env job.Env) (*network.Result, error) {
	s, err := New(problem, options, env)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx)
}

// New refuses a question that does not apply, or that matches nothing. The error is a [*network.Error].
func New(problem network.Problem, options config.Options, env job.Env) (*Study, error) {
	s := &Study{Cores: runtime.GOMAXPROCS(0), problem: problem, options: options, env: env}
	if !options.HasQuestions() && len(env.Scenarios) == 0 {
		return s, nil
	}
	if problem == nil {
		return nil, network.Errorf(network.CodeBadInput, "there is no problem to solve")
	}
	if err := (network.Question{Maximize: options.Maximize}).Posed(problem).Validate(); err != nil {
		return nil, err
	}
	o := analysis.OutlineOf(problem, options.Undirected)
	if o == nil {
		return nil, network.Errorf(network.CodeBadOption, "routes, ranges and scenarios apply only to a network")
	}
	ranged, rangedErr := o.MatchAll("ranges-at", options.RangesAt.Names())
	closing, err := o.MatchAll("each-closed", options.EachClosed.Names())
	err = cmp.Or(rangedErr, err)
	if err == nil && len(env.Scenarios)+len(closing) > 0 {
		s.scenarios, err = scenario.New(problem, o, env.Scenarios, closing)
	}
	s.ranged = ranged
	return s, err
}

// Scenarios returns how many there are.
func (s *Study) Scenarios() int {
	if s.scenarios == nil {
		return 0
	}
	return s.scenarios.Len()
}

// Footprint is [engine.Footprint] for the study on one core: the unchanged problem, and one scenario beside it.
func (s *Study) Footprint() (int64, error) {
	bytes, err := engine.Footprint(s.problem, s.options, s.env)
	if s.scenarios == nil {
		return bytes, err
	}
	return 2 * bytes, err
}

// PerCore returns what each further core adds to the footprint of a study that has scenarios.
func PerCore(footprint int64) int64 { return footprint / 2 }

// Run solves the problem, and answers the questions. A time limit covers them all, but leaves the answers that are found by then.
func (s *Study) Run(ctx context.Context) (r *network.Result, err error) {
	s.began = time.Now()
	base, env := new(Base), s.env
	env.Spent = func(work int64) {
		base.Work = work
		if s.env.Spent != nil {
			s.env.Spent(work)
		}
	}
	if s.env.Progress != nil && (s.options.HasQuestions() || s.scenarios != nil) {
		env.Progress = s.holdLast
		defer s.reportLast()
	}
	base.Result, err = engine.Solve(ctx, s.problem, s.options, env)
	if err != nil {
		return nil, err
	}
	defer func() {
		if value := recover(); value != nil {
			cause := parallel.Recovered(value)
			s.env.Log.Error("a question panicked", "cause", cause, "stack", string(cause.Stack))
			r, err = nil, network.Errorf(network.CodeInternal, "the questions about the plan failed: %v", cause)
		}
	}()
	asking := ctx
	if limit := cmp.Or(s.options.TimeLimit, s.env.Defaults.TimeLimit); limit > 0 {
		var cancel context.CancelFunc
		asking, cancel = context.WithDeadline(ctx, s.began.Add(limit))
		defer cancel()
	}
	r = new(*base.Result)
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		return r, nil
	}
	isWhole := s.answer(asking, base, r)
	if !isWhole && errors.Is(ctx.Err(), context.Canceled) {
		stopped := job.Stopped(network.StatusCancelled, "The solve was cancelled.")
		stopped.Method, stopped.Scenarios, r = r.Method, r.Scenarios, stopped
	}
	if s.options.HasQuestions() || s.scenarios != nil {
		r.SolveSeconds = time.Since(s.began).Seconds()
	}
	return r, nil
}

// answer adds the findings to a copy of the base's result. It reports false if ctx ended first.
func (s *Study) answer(ctx context.Context, base *Base, r *network.Result) (isWhole bool) {
	isWhole = true
	s.diagnose(ctx, s.problem, r)
	if r.Status == network.StatusOptimal && s.options.Routes {
		routes.Find(s.problem, r)
	}
	if r.Status == network.StatusOptimal && (s.options.Ranges || s.ranged != nil) {
		err := ranges.Find(ctx, s.problem, r, s.ranged, func(done, total int) { s.report(network.PhaseRanges, done, total) })
		if _, isRefusal := errors.AsType[ranges.NotOffered](err); err != nil && !isRefusal {
			isWhole, err = false, errors.New("the time limit was reached before the ranges were found")
		}
		if err != nil {
			r.Warnings = append(r.Warnings, err.Error())
		}
	}
	if s.scenarios == nil {
		return isWhole
	}
	q := newQueue(s.scenarios.Len(), func(done, total int) { s.report(network.PhaseScenarios, done, total) })
	s.report(network.PhaseScenarios, 0, s.scenarios.Len())
	s.drain(ctx, base, q)
	outcomes, workers := q.close()
	for _, name := range workers {
		if !slices.Contains(r.Workers, name) {
			r.Workers = append(r.Workers, name)
		}
	}
	left := 0
	for i, outcome := range outcomes {
		if outcome == nil {
			outcome, left = &network.Outcome{Name: s.scenarios.Title(i), Status: network.StatusLimit}, left+1
			if errors.Is(ctx.Err(), context.Canceled) {
				outcome.Status = network.StatusCancelled
			}
		}
		r.Scenarios = append(r.Scenarios, *outcome)
	}
	if left > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the time limit was reached with %d scenarios left", left))
	}
	return isWhole && left == 0
}

// drain solves scenarios until each has an answer, here or elsewhere.
func (s *Study) drain(ctx context.Context, base *Base, q *Queue) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	q.whenDone = cancel
	if s.Share != nil {
		defer s.Share(ctx, base, q)()
	}
	s.Work(ctx, base, q.exchange)
}

// mostDiagnosed is the most arcs of a network that is worth a second solve to explain. It covers any sheet that a planner keeps.
const mostDiagnosed = 100_000

// diagnose says who is short in an infeasible plan, or in a table of that size. Their certificate stays the proof.
func (s *Study) diagnose(ctx context.Context, problem network.Problem, r *network.Result) {
	if r.Status != network.StatusInfeasible || len(r.Sources) > 0 || !isWorthDiagnosing(problem) {
		return
	}
	p := *r.Posed(analysis.PlanOf(problem)).(*network.Plan)
	p.Balance = r.Balance
	obstacles, why := shortage.Find(&p, func(closest network.Problem) (*network.Result, error) {
		return engine.Solve(ctx, closest, config.Options{}, s.asideEnv())
	})
	if _, isMultiflow := problem.(*network.Multiflow); isMultiflow && why != "" && len(obstacles.Binding) > 0 {
		why = r.Explanation + " " + why // It names the commodities that compete.
	}
	r.Obstacles, r.Explanation = obstacles, cmp.Or(why, r.Explanation)
}

// isWorthDiagnosing reports whether a problem is a plan, or a planner's table that could be one.
func isWorthDiagnosing(problem network.Problem) bool {
	if _, isPlan := problem.(*network.Plan); isPlan {
		return true
	}
	_, arcs := problem.Size()
	return arcs <= mostDiagnosed && analysis.MayBePlan(problem) && analysis.OutlineOf(problem, false).Names != nil
}

// asideEnv returns the surroundings of a solve that is not the job's own: one that reports nothing, and stores nothing.
func (s *Study) asideEnv() job.Env {
	env := job.DefaultEnv()
	env.Log, env.ElementLimit = s.env.Log, s.env.ElementLimit
	return env
}

func (s *Study) holdLast(p network.Progress) {
	if p.Phase == network.PhaseDone {
		s.last = &p
		return
	}
	s.env.Progress(p)
}

func (s *Study) reportLast() {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.last != nil {
		s.last.Seconds = time.Since(s.began).Seconds()
		s.env.Progress(*s.last)
		s.last = nil
	}
}

// report tells how far a question has come, if a report is due. The first and the last always are.
func (s *Study) report(phase string, done, total int) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.last == nil || done > 0 && done < total && time.Now().Before(s.due) {
		return
	}
	s.env.Progress(network.Progress{
		Phase: phase, Method: s.last.Method, Iteration: s.last.Iteration, Pivots: s.last.Pivots, Unmeasured: true,
		Done: done, Total: total, Seconds: time.Since(s.began).Seconds(),
	})
	s.due = time.Now().Add(job.ReportEvery)
}
