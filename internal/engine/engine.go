// Package engine takes a problem to a checked result. It plans from the table of methods, restates the problem until
// the method takes it, runs the method's driver, restores what comes back, and checks that against the user's own problem.
package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/network"
)

// Solve solves a problem, as package actors documents. The error is a [*network.Error].
func Solve(ctx context.Context, problem network.Problem, options config.Options, env job.Env) (*network.Result, error) {
	s, err := newSolve(problem, options, env)
	if err != nil {
		return nil, err
	}
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.TimeLimit)
		defer cancel()
	}
	s.Report(network.PhaseStart)
	defer s.Report(network.PhaseDone)
	return s.run(ctx)
}

// NewJob returns the job that [Solve] would begin, with the defaults that apply among its options, or else Solve's error.
func NewJob(problem network.Problem, options config.Options, env job.Env) (*job.Job, error) {
	s, err := newSolve(problem, options, env)
	if err != nil {
		return nil, err
	}
	return s.Job, nil
}

// solve is a job with its plan.
type solve struct {
	*job.Job
	plan *plan
	// told has the sentences of the result's Choice so far.
	told []string
}

func newSolve(problem network.Problem, options config.Options, env job.Env) (*solve, error) {
	record := job.NewRecord(options, env) // Its clock covers the validation.
	p, err := newPlan(problem, options, env)
	if err != nil {
		return nil, err
	}
	if len(p.picks) == 1 { // Otherwise the first may decline.
		record.Running = p.picks[0].name
	}
	return &solve{Job: &job.Job{Options: p.options, Name: p.picks[0].name, Env: env, Record: record}, plan: p}, nil
}

// run solves, and checks what comes of it. A panic fails only this job.
func (s *solve) run(ctx context.Context) (r *network.Result, err error) {
	defer func() {
		if value := recover(); value != nil {
			cause := parallel.Recovered(value)
			r, err = nil, s.panicked(cause, cause.Stack)
		}
	}()
	r, err = s.answer(ctx)
	ran := *cmp.Or(r, new(network.Result))
	if err == nil {
		err = s.check(ctx, r)
	}
	actor, actorPanicked := errors.AsType[*host.PanicError](err)
	switch {
	case err == nil:
	case actorPanicked:
		return nil, s.panicked(actor, actor.Stack)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r = job.OutOfTime()
	case ctx.Err() != nil:
		r = job.Stopped(network.StatusCancelled, "The solve was cancelled.")
	default:
		return nil, network.AsError(err, network.CodeInternal)
	}
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		r.Residuals, r.ErrorBound = s.Latest.Residuals, s.Latest.ErrorBound
	}
	if r.Status == network.StatusLimit && s.KeepIterate {
		s.attachIterate(r)
	}
	r.Method, r.Choice = cmp.Or(ran.Method, s.Name), s.choice(ran.Choice)
	s.Concluded(r)
	describe(s.plan.question, r)
	s.Stamp(r)
	if s.Env.Spent != nil {
		s.Env.Spent(s.Ran.Work)
	}
	return r, nil
}

// answer returns a result of the user's problem that has yet to be checked. Its error is as a driver's.
func (s *solve) answer(ctx context.Context) (r *network.Result, err error) {
	env := restate.Env{
		Solve:    func(problem network.Problem) (*network.Result, error) { return s.solveAside(ctx, problem) },
		Tell:     func(sentence string) { s.told = append(s.told, sentence) },
		Presolve: s.Presolve != config.PresolveOff,
	}
	s.Aside = env.Solve
	asked, err := s.plan.question.Stack(env)
	s.Stack = asked
	if err == nil {
		r, err = s.drive(ctx, asked, env)
	}
	if settled, isSettled := errors.AsType[restate.Settled](err); isSettled {
		r, err = settled.Result, nil
	}
	if err != nil {
		return r, err
	}
	return s.Stack.Back(r), nil
}

// drive gives the problem to each of the plan's methods in turn, until one does not decline it.
func (s *solve) drive(ctx context.Context, asked restate.Stack, env restate.Env) (*network.Result, error) {
	for _, m := range s.plan.picks {
		s.Name, s.Running, s.Stack = m.name, m.name, asked
		r, err := s.follow(ctx, m, env)
		if m.try != nil {
			err = m.try.judge(s.Job, r, err)
		}
		if _, isSettled := errors.AsType[restate.Settled](err); isSettled {
			return nil, err
		}
		why, declined := errors.AsType[job.Declined](err)
		if !declined {
			env.Tell(m.why)
			return r, err
		}
		env.Tell(string(why))
	}
	return nil, network.Errorf(network.CodeInternal, "every method declined the problem")
}

// follow takes a pick's route, and runs its method.
func (s *solve) follow(ctx context.Context, m pick, env restate.Env) (*network.Result, error) {
	if err := s.Stack.Follow(m.route, env); err != nil {
		return nil, err
	}
	if s.plan.start != nil {
		s.Start = s.Stack.Forward(s.plan.start)
	}
	return m.run(ctx, s.Job, s.Stack.Problem())
}

// solveAside solves an auxiliary problem with default options, and counts its work as the job's.
func (s *solve) solveAside(ctx context.Context, problem network.Problem) (*network.Result, error) {
	aside, err := newSolve(problem, config.Options{}, job.DefaultEnv())
	if err != nil {
		return nil, err
	}
	r, err := aside.answer(ctx)
	s.Ran.Pivots += aside.Ran.Pivots
	s.Ran.Augmentations += aside.Ran.Augmentations
	s.Ran.Work += aside.Ran.Work
	if err != nil {
		return nil, err
	}
	r.Method, r.Choice = cmp.Or(r.Method, aside.Name), aside.choice(r.Choice)
	return r, nil
}

// choice joins what the restatements and the table have told to what the driver says.
func (s *solve) choice(driver string) string {
	if !s.Auto() {
		return driver
	}
	return strings.Join(slices.DeleteFunc(append(s.told, driver), func(sentence string) bool { return sentence == "" }), " ")
}

// panicked logs a panic with its stack, and returns the one line that the user gets.
func (s *solve) panicked(cause error, stack []byte) error {
	s.Env.Log.Error("the solver panicked", "cause", cause, "stack", string(stack))
	return network.Errorf(network.CodeInternal, "the solver failed: %v", cause)
}

// check checks a result that claims something, and fills in its residuals.
func (s *solve) check(ctx context.Context, r *network.Result) error {
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		return nil
	}
	if err := s.plan.question.Check(ctx, r); err != nil {
		return network.Errorf(network.CodeCheckFailed, "the solver's answer failed its check: %v", err)
	}
	if r.Status == network.StatusOptimal && r.Exact {
		r.Residuals = new(network.Residuals)
	}
	return nil
}
