package race

import (
	"cmp"
	"encoding/gob"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/presolve"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/network"
)

// This file is the search that chose the priors and the trusts in tuning.go:
//
//	go test ./internal/exact/race -run Search -timeout 1h -networks 'folder/*.min'
//
// An entrant's reports do not depend on its rivals. So each candidate is recorded once on each network, and
// a race can then be replayed in microseconds. Each network stands for several, on which the candidates fare a little
// better or worse. The search prints its result on each network, held out or not.
var (
	networks = flag.String("networks", "", "the files on which to search for better tuning")
	stride   = flag.Int("stride", 2, "tune on one network in so many, and hold the others out")
)

// recording is all that an entrant would report.
type recording struct {
	Title   string
	Prior   float64
	Series  int
	Reports []recorded
}

type recorded struct {
	Work, Left    float64
	Ended, Proved bool
	Offers        []recording
}

// record runs a candidate until it ends, or has passed a limit. A proof lowers the limit.
func record(t *testing.T, c Candidate, e Entry, limit *float64, before float64) recording {
	e.prior, e.ctx, e.cores = c.Prior(e), t.Context(), func() int { return 1 }
	all := recording{Title: c.Title, Prior: e.prior}
	if e.prior == never {
		return all
	}
	solver := c.New(e)
	run := intflow.Begin(solver)
	defer run.Close()
	for last := (recorded{}); !last.Ended && before+last.Work < *limit; {
		last = recorded{Ended: run.Continue(max(leastTurn, int64(last.Work)/forecastsPerDoubling/2))}
		last.Work, last.Proved = float64(run.Progress().Work), run.Outcome().Proved()
		if last.Proved {
			*limit = min(*limit, 1.2*(before+last.Work)+50*e.size())
			all.Reports = append(all.Reports, last)
			break
		}
		forecast := solver.Forecast(run.Progress(), last.Ended)
		last.Left = forecast.Left
		for _, offer := range forecast.Offers {
			offered := Entry{Instance: e.Instance, Start: offer.Start, scatter: e.scatter}
			taker := record(t, offer.To, offered, limit, before+last.Work)
			taker.Title, taker.Series = "finisher", offer.Series
			last.Offers = append(last.Offers, taker)
		}
		all.Reports = append(all.Reports, last)
	}
	return all
}

// field is the recordings of one network, after presolve.
type field struct {
	Name       string
	Size       float64
	Nodes      float64
	Candidates []recording
}

// recordField keeps its result in a file beside the network's.
func recordField(t *testing.T, path string) (f field) {
	if kept, err := os.Open(path + ".race"); err == nil {
		defer kept.Close()
		must(t, gob.NewDecoder(kept).Decode(&f))
		return f
	}
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	problem, _, err := bridge.Read(file)
	must(t, err)
	p := exact.Instance(problem.(*network.Network))
	run := intflow.Begin(presolve.Around(func(left *intflow.Instance, _ *intflow.Start) intflow.Solver {
		p = left
		return Among(nil, nil)(left, nil)
	}, new(presolve.Report))(p, nil))
	run.Continue(math.MaxInt64 / 2)
	e := newEntry(p, nil)
	f = field{Name: filepath.Base(path), Size: e.size(), Nodes: float64(p.Nodes())}
	limit := 3000 * e.size()
	for _, c := range []Candidate{
		pathsAmongHubs, barrierMethod, phases, shortestPaths, coldSimplex,
		alternatingStep(host.OnCores), feasibility, costScaling,
	} {
		f.Candidates = append(f.Candidates, record(t, c, e, &limit, 0))
	}
	kept, err := os.Create(path + ".race")
	must(t, err)
	must(t, gob.NewEncoder(kept).Encode(f))
	must(t, kept.Close())
	return f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// policy has, by title, a candidate's trust and the factor by which its prior differs from the recorded one.
type policy map[string]*tuned

type tuned struct {
	Trust
	prior float64
}

// replayed is an entrant that reads its reports from a recording.
type replayed struct {
	recording
	standing
	idle, born float64
	cutAt      float64 // the work at which its recording ran out, if it has
	source     *replayed
}

// replay returns the time of a race, in work. A wide entrant that is alone is a third quicker.
func (p policy) replay(f field) (time float64) {
	var all []*replayed
	var clock float64
	admit := func(r recording, family int, source *replayed) {
		wide := r.Title == barrierMethod.Title || r.Title == alternatingStep(nil).Title
		s := standing{family: family, prior: r.Prior * p[r.Title].prior, trust: p[r.Title].Trust, wide: wide}
		if source != nil {
			s.tried = source.tried
		}
		if len(r.Reports) > 0 {
			all = append(all, &replayed{recording: r, standing: s, born: clock, source: source})
		}
	}
	for family, r := range f.Candidates {
		admit(r, family, nil)
	}
	for len(all) > 0 {
		chosen := choose(all, clock)
		first := slices.MinFunc(
			chosen,
			func(a, b *replayed) int { return int(a.idle + a.Reports[0].Work - b.idle - b.Reports[0].Work) },
		)
		next := first.Reports[0]
		speed := 1.0
		if len(chosen) == 1 && first.wide {
			speed = 1.35
		}
		time += (first.idle + next.Work - clock) / speed
		if first.source != nil {
			first.source.tried += next.Work - first.spent
		}
		clock, first.spent, first.left, first.Reports = first.idle+next.Work, next.Work, next.Left, first.Reports[1:]
		if next.Proved {
			return time
		}
		if len(first.Reports) == 0 && !next.Ended { // It goes on as it was, and is taken to end far past its recording.
			first.cutAt = cmp.Or(first.cutAt, next.Work)
			first.Reports = []recorded{{Work: 1.05 * next.Work, Left: next.Left, Proved: next.Work > 3*first.cutAt}}
		}
		all = slices.DeleteFunc(all, func(e *replayed) bool {
			replaced := slices.ContainsFunc(chosen, func(c *replayed) bool { return c.family == e.family && c.born > e.born })
			return len(e.Reports) == 0 || replaced
		})
		for _, offer := range next.Offers {
			family := len(f.Candidates)*(1+offer.Series) + first.family
			all = slices.DeleteFunc(all, func(e *replayed) bool { return e.family == family && e.spent == 0 && !e.running })
			admit(offer, family, first)
		}
		if clock > 1e4*f.Size {
			break
		}
	}
	return 1e4 * f.Size
}

func choose(all []*replayed, clock float64) (chosen []*replayed) {
	standings := make([]standing, len(all))
	for i, e := range all {
		standings[i], e.running = e.standing, false
	}
	for _, i := range decide(standings, false) {
		if !standings[i].running {
			all[i].idle = clock - all[i].spent
		}
		all[i].running, chosen = true, append(chosen, all[i])
	}
	return chosen
}

// least returns the least work from a recording's start to a proof.
func (r recording) least() float64 {
	least := never
	for _, report := range r.Reports {
		if report.Proved {
			least = min(least, report.Work)
		}
		for _, offer := range report.Offers {
			least = min(least, report.Work+offer.least())
		}
	}
	return least
}

// regret returns a race's time over that of its best candidate alone, on one core.
func (p policy) regret(f field) float64 {
	least := never
	for _, r := range f.Candidates {
		least = min(least, r.least())
	}
	fixed := 10 * f.Size // Scaling, presolve and the check take about so long.
	return (p.replay(f) + fixed) / (least + fixed)
}

func TestSearchForBetterTuning(t *testing.T) {
	paths, _ := filepath.Glob(*networks)
	if len(paths) == 0 {
		t.Skip("no networks are given")
	}
	var fields []field
	for _, path := range paths {
		fields = append(fields, recordField(t, path))
	}
	p := policy{"finisher": {finisherTrust, 1}}
	values := []*float64{}
	for _, c := range untiered(host.OnCores) {
		p[c.Title] = &tuned{c.Trust, 1}
	}
	titles := []string{
		coldSimplex.Title,
		shortestPaths.Title,
		phases.Title,
		alternatingStep(host.OnCores).Title,
		barrierMethod.Title,
		costScaling.Title,
		"finisher",
	}
	for _, title := range titles {
		values = append(values, &p[title].prior, &p[title].Margin, &p[title].Least, &p[title].Most)
	}
	before := make([]float64, len(fields))
	for i, f := range fields {
		before[i] = p.regret(f)
	}
	p.improve(values, fields)
	for i, f := range fields {
		fmt.Printf("%-32s held out %-5v %5.2f → %5.2f\n", f.Name, i%*stride != 0, before[i], p.regret(f))
	}
	for _, title := range titles {
		fmt.Printf("%-24s prior × %.2g, trust %.2g\n", title, p[title].prior, p[title].Trust)
	}
}

// relatives is how many networks one stands for, so that the search gains nothing from a lucky tie.
const relatives = 8

// relative returns a network that is harder or easier as a whole, and for each candidate by itself.
func (f field) relative(rng *rand.Rand) field {
	whole := 0.35 * rng.NormFloat64()
	f.Candidates = slices.Clone(f.Candidates)
	for i, r := range f.Candidates {
		f.Candidates[i] = r.stretched(math.Exp(whole + 0.25*rng.NormFloat64()))
	}
	return f
}

func (r recording) stretched(by float64) recording {
	r.Reports = slices.Clone(r.Reports)
	for i, report := range r.Reports {
		report.Work, report.Left, report.Offers = by*report.Work, by*report.Left, slices.Clone(report.Offers)
		for k, offer := range report.Offers {
			report.Offers[k] = offer.stretched(by)
		}
		r.Reports[i] = report
	}
	return r
}

// improve makes random changes, and keeps those that lower the regret.
// A value pays for straying, so one that matters little stays.
func (p policy) improve(values []*float64, fields []field) {
	rng, strayed := rand.New(rand.NewPCG(1, 1)), make([]float64, len(values))
	var family []field
	for i := 0; i < len(fields); i += *stride {
		for range relatives {
			family = append(family, fields[i].relative(rng))
		}
	}
	loss := func() (sum float64) {
		for _, f := range family {
			loss := math.Log(p.regret(f))
			sum += (loss + math.Pow(max(loss, 0), 2)) / relatives
		}
		for _, by := range strayed {
			sum += 0.1 * by * by
		}
		return sum
	}
	best := loss()
	for range 900 {
		i, by := rng.IntN(len(values)), 0.4*rng.NormFloat64()
		old := *values[i]
		*values[i] *= math.Exp(by)
		strayed[i] += by
		if tried := loss(); tried < best {
			best = tried
			continue
		}
		*values[i], strayed[i] = old, strayed[i]-by
	}
}
