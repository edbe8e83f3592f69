package actors

import (
	"context"
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/method/epigraphic"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/lpstep"
	"github.com/flowd-engine/flowd/internal/method/multiset"
	"github.com/flowd-engine/flowd/internal/method/nash"
	"github.com/flowd-engine/flowd/internal/method/program"
	"github.com/flowd-engine/flowd/internal/method/projections"
	"github.com/flowd-engine/flowd/internal/method/spingarn"
	"github.com/flowd-engine/flowd/network"
)

// programMethod is a method for general programs. It runs either on shards or serially.
type programMethod struct {
	name            string
	curves, budgets bool // whether it takes them
	form            program.Form
	sharded         func(*plan) lpshard.Method
	serial          func(*program.Program, *plan) program.Method
}

func untuned(start func(*program.Program) program.Method) func(*program.Program, *plan) program.Method {
	return func(p *program.Program, _ *plan) program.Method { return start(p) }
}

var programMethods = []programMethod{
	{name: config.MethodAltstep, curves: true, form: program.Form{Contractive: true}, sharded: func(*plan) lpshard.Method { return lpstep.Restarted(0) }},
	{name: config.MethodAltstepClassic, curves: true, form: program.Form{Equations: true}, sharded: func(p *plan) lpshard.Method { return lpstep.Classic(p.Rho) }},
	{name: config.MethodNash, form: program.Form{Equations: true}, sharded: func(*plan) lpshard.Method { return nash.Method(0) }},
	{name: config.MethodProjections, serial: func(p *program.Program, plan *plan) program.Method { return projections.New(p, plan.tolerance()) }},
	{name: config.MethodMultiset, curves: true, budgets: true, serial: untuned(multiset.New)},
	{name: config.MethodSpingarn, curves: true, budgets: true, serial: untuned(spingarn.New)},
	{name: config.MethodEpigraphic, curves: true, budgets: true, serial: untuned(epigraphic.New)},
}

func (m *programMethod) options() []string {
	options := []string{"finish", "tolerance", "max-iterations"}
	if m.sharded != nil {
		options = append(options, "grain", "transport", "shards", "workers")
	}
	if m.name == config.MethodAltstepClassic {
		options = append(options, "rho")
	}
	return options
}

func (m *programMethod) admit(problem network.Problem) error {
	switch curves, budgets := convexity(problem); {
	case budgets && !m.budgets:
		return errors.New("it takes no quadratic constraints; multiset, spingarn and epigraphic do")
	case curves && !m.curves:
		return errors.New("it takes linear costs only")
	}
	return nil
}

func convexity(problem network.Problem) (curves, budgets bool) {
	if n, ok := problem.(*network.Network); ok {
		return n.Curves != nil, len(n.Budgets) > 0
	}
	lp := problem.(*network.LP)
	return slices.ContainsFunc(lp.Columns, func(c network.Column) bool { return !c.Curve.IsZero() }), len(lp.Budgets) > 0
}

// descend prepares the method on a program. The caller must close the descent.
func (m *programMethod) descend(j *job, lp *network.LP) *descent {
	p := program.Prepare(lp, m.form)
	d := &descent{job: j, lp: lp, program: &p.Program, restore: p.Restore, before: j.ran.Iterations, tolerance: j.plan.tolerance()}
	d.measure = func(x, y []float64) *network.Result {
		objective, residuals := lp.Measure(x, y)
		return &network.Result{
			Status: network.StatusOptimal, Objective: new(network.FloatDecimal(objective)), Residuals: &residuals,
			X: network.Floats(x), Duals: network.Floats(y),
		}
	}
	if j.ran.Method = m.name; m.sharded != nil {
		d.sharded = m.sharded(&j.plan)
	} else {
		d.serial = m.serial(d.program, &j.plan)
	}
	return d
}

func (m *programMethod) solveProgram(ctx context.Context, j *job, problem network.Problem) (*network.Result, error) {
	lp := problem.(*network.LP)
	r, err := m.answer(ctx, m.descend(j, lp))
	if err != nil || r.Status != network.StatusUnbounded {
		return r, err
	}
	// A ray proves nothing unless there is a point to start from.
	d := m.descend(j, program.Feasibility(lp))
	d.aside = true
	if start, err := m.answer(ctx, d); err != nil || start.Status != network.StatusOptimal {
		return start, err
	}
	return r, nil
}

// answer runs a descent to its end. Whenever it is stuck far from an optimum, as many
// iterations again go to each of the programs whose solutions are rays.
func (m *programMethod) answer(ctx context.Context, d *descent) (*network.Result, error) {
	defer d.close()
	curves, budgets := convexity(d.lp)
	for next := int64(0); ; next = 8 * d.trend.iterations {
		stuck := func() bool {
			return !curves && !budgets && d.trend.stalled() && d.trend.best > 1e-3 && d.trend.iterations > next
		}
		if err := d.until(ctx, func() bool { return stuck() || d.futile() }); err != nil || d.found != nil {
			return d.found, err
		} else if !stuck() || d.usedUp() {
			return d.gaveUp(), nil
		}
		for _, auxiliary := range []*network.LP{program.Elastic(d.lp), program.Recession(d.lp)} {
			if r, err := m.rayFrom(ctx, d, auxiliary); r != nil || err != nil {
				return r, err
			}
		}
	}
}

func (m *programMethod) rayFrom(ctx context.Context, main *descent, auxiliary *network.LP) (*network.Result, error) {
	d := m.descend(main.job, auxiliary)
	defer d.close()
	var ray *network.Result
	d.aside, d.lp, d.tolerance = true, nil, 1e-13
	try := func() bool {
		ray = provenRay(main.lp, slices.Clone(d.latest.X.Floats()[:len(main.lp.Columns)]), slices.Clone(d.latest.Duals.Floats()))
		return ray != nil || d.trend.iterations > main.trend.iterations
	}
	err := d.until(ctx, try)
	if main.before += d.ran.Iterations - d.before; err == nil && d.latest != nil {
		try()
	}
	return ray, err
}
