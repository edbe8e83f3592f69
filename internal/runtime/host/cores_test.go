package host_test

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/lpstep"
	"github.com/flowd-engine/flowd/internal/method/papers/nash"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// The problems are large enough to be laid out by several cores.
const shards, entries = 3, 200_000

func run(t *testing.T, coordinator mesh.Part, specs []mesh.Spec) {
	t.Helper()
	h, err := host.Open(mesh.Parts(coordinator, specs), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	if err := h.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func sameOnAnyCores(t *testing.T, name string, iterate func() *mesh.Checkpoint) {
	t.Helper()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := iterate()
	if want.Iterations == 0 {
		t.Errorf("%s did not iterate", name)
	}
	for _, cores := range []int{2, 8} {
		runtime.GOMAXPROCS(cores)
		if got := iterate(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the iterate on %d cores differs from that on one", name, cores)
		}
	}
}

func TestNetworkIteratesDoNotDependOnCores(t *testing.T) {
	n, rng := netgen.Streets(230, 1), rand.New(rand.NewPCG(1, 0))
	costs := make([]float64, n.Arcs())
	for a := range costs {
		costs[a] = 100 * rng.Float64() // whole numbers would add up exactly in any order
	}
	n.Cost = network.Floats(costs)
	for name, classic := range map[string]*altstep.Classic{"restarted": nil, "classic": {}} {
		sameOnAnyCores(t, name, func() *mesh.Checkpoint {
			proceed := func(altstep.Status) bool { return true }
			r := altstep.New(n, altstep.Settings{Classic: classic, Shards: shards, MaxIterations: 25, Proceed: proceed})
			run(t, r.Coordinator, r.Specs)
			return r.Checkpoint()
		})
	}
}

func TestProgramIteratesDoNotDependOnCores(t *testing.T) {
	const rows, perColumn = 500, 20
	lp, rng := new(network.LP), rand.New(rand.NewPCG(1, 0))
	for range rows {
		lp.Rows = append(lp.Rows, network.Row{Lower: 1, Upper: 1})
	}
	for range entries / perColumn {
		column := network.Column{Cost: rng.Float64(), Upper: 1}
		for _, row := range rng.Perm(rows)[:perColumn] {
			column.Entries = append(column.Entries, network.Entry{Row: row, Value: rng.Float64()})
		}
		lp.Columns = append(lp.Columns, column)
	}
	p := program.Prepare(lp, program.Form{Equations: true, Contractive: true})
	methods := map[string]lpshard.Method{"restarted": lpstep.Restarted(0), "classic": lpstep.Classic(0), "nash": nash.Method(0)}
	for name, method := range methods {
		sameOnAnyCores(t, name, func() *mesh.Checkpoint {
			proceed := func(int64, []float64, []float64) bool { return true }
			r := lpshard.New(&p.Program, method, lpshard.Settings{Shards: shards, MaxIterations: 25, Proceed: proceed})
			run(t, r.Coordinator, r.Specs)
			return r.Checkpoint()
		})
	}
}

// With delay allowed, the relaxation depends on timing by design.
func TestSynchronousRelaxationDoesNotDependOnCores(t *testing.T) {
	m := netgen.RandomMDP(entries/20, 4, 5, 1)
	sameOnAnyCores(t, "relax", func() *mesh.Checkpoint {
		proceed := func(relax.Status) bool { return true }
		r := relax.New(m, relax.Settings{Discount: 0.99, Blocks: shards, MaxUpdates: 20, Target: new(0.0), Proceed: proceed})
		run(t, r.Coordinator, r.Specs)
		return r.Checkpoint()
	})
}
