package report

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/network"
)

func TestEachKindHasItsOwnWordsAndTables(t *testing.T) {
	const pipes = "from,to,capacity,cost\ns,a,9,1\na,t,2,1\nt,s,5,1\n"
	for name, c := range map[string]struct {
		file      string
		options   config.Options
		objective string
		first     string // the first table
	}{
		"maximum": {"p max 3 2\nn 1 s\nn 3 t\na 1 2 9\na 2 3 4\n", config.Options{}, "Maximum flow",
			"Minimum cut [from to flow capacity] [[2 3 4 4]]"},
		"cheapest": {pipes, config.Options{Source: "s", Sink: "t"}, "Maximum flow",
			"Minimum cut [from to flow capacity cost total_cost] [[a t 2 2 1 2]]"},
		"both ways": {
			pipes, config.Options{Source: "s", Sink: "t", Undirected: true}, "Maximum flow",
			"Minimum cut [from to flow capacity cost total_cost] [[a t 2 2 1 2] [t s -5 5 1 5]]",
		},
		"matrix": {"1,9\n9,2\n", config.Options{}, "Total cost", "Pairs [from to cost] [[row 1 column 1 1] [row 2 column 2 2]]"},
		"program": {
			"Maximize\n x\nSubject To\n c: x <= 4\n d: x <= 9\nEnd\n", config.Options{}, "Objective",
			"Variables [name value lower upper coefficient] [[x 4 0  1]]",
		},
		"process": {"state,action,next,p,reward\n0,7,0,1,1\n", config.Options{Discount: 0.5}, "Sum of the values",
			"Policy [state value best action] [[0 2 7]]"},
	} {
		view := solved(t, c.file, c.options).View()
		first := view.Tables[0]
		if got := fmt.Sprint(first.Name, " ", first.Headings, first.Rows); got != c.first || view.Objective != c.objective {
			t.Errorf("%s: %s, and %s", name, view.Objective, got)
		}
		if slices.ContainsFunc(view.Facts, func(f Fact) bool { return f.Label == "error" }) {
			t.Errorf("%s: %v", name, view.Facts)
		}
		if name == "program" && fmt.Sprint(view.Tables[1].Rows, view.Tables[2].Rows) != "[[c 4  4 1]] [[d 4  9 5]]" {
			t.Errorf("the rows are %v", view.Tables[1:])
		}
	}
}

func TestUnmetDemandIsNotCalledMet(t *testing.T) {
	s := solved(t, "from,to,cost,capacity,supply\na,,,,5\nb,,,,-5\na,b,1,3,\n", config.Options{Balance: network.BalanceMost})
	if said := s.View().Convergence.Checks[0].Meaning; !strings.Contains(said, "leaves 2 of supply, 2 of demand") {
		t.Error(said)
	}
}

func TestTheMinimumCutHoldsAsMuchAsFlows(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := &network.Network{Names: strings.Split("abcdef", ""), Supply: network.Ints(make([]int64, 6), 0)}
		for range 14 {
			n.AddArc(network.Arc{
				Tail: rng.IntN(6), Head: rng.IntN(6), Upper: network.NewDecimal(rng.Int64N(9), 0),
				Cost: network.NewDecimal(int64(seed%2), 0), Forbidden: rng.IntN(8) == 0,
			})
		}
		for _, v := range rng.Perm(6)[:3] {
			n.Throughputs = append(n.Throughputs, network.Throughput{Node: v, Capacity: network.NewDecimal(rng.Int64N(9), 0)})
		}
		options := config.Options{Source: "a", Sink: "f", Undirected: seed%3 == 0}
		s, held := Solve{Problem: n, Result: enginetest.Solved(t, n, options)}, 0.0
		for _, table := range s.View().Tables {
			for _, row := range table.Rows {
				if strings.HasSuffix(table.Name, "cut") {
					capacity, _ := strconv.ParseFloat(row[slices.Index(table.Headings, "capacity")], 64)
					held += capacity
				}
			}
		}
		if held != s.Result.Objective.Float64() {
			t.Errorf("seed %d: the cut holds %v, and %v flows", seed, held, s.Result.Objective)
		}
	}
}

func TestNoPageSaysWhatThePlanDoesNotKeep(t *testing.T) {
	const lanes = `"arcs": [{"from": "a", "to": "b", "cost": "inf", "capacity": 7},
		{"from": "a", "to": "b", "cost": 2, "capacity": 2`
	const sites = `"nodes": [{"name": "a", "supply": 2}, {"name": "b", "supply": -2}], `
	for file, want := range map[string]string{
		sites + lanes: "[a b 0 7 7 inf  0]",
		`"balance": "demand-limit", ` + sites + lanes + `, "yield": 0.5`:                                "demand may go unmet",
		`"congestion": "system", "trips": [{"origin": "a", "destination": "b", "amount": 3}], ` + lanes: "[a b 0 7   0 0]",
	} {
		view := solved(t, "{"+file+"}]}", config.Options{}).View()
		page := fmt.Sprint(view.Tables, view.Convergence.Checks)
		if !strings.Contains(page, want) || !strings.HasPrefix(file, sites) && strings.Contains(page, "limit is met") {
			t.Errorf("%s: want %q in %s", file, want, page)
		}
	}
}

func TestNotesGiveAStoredJobItsAdviceAndItsEnds(t *testing.T) {
	s := solved(t, "p min 3 3\nn 1 5\nn 3 -5\na 1 3 0 2 1\na 1 2 0 9 2\na 2 3 0 9 2\n", config.Options{})
	stored, want := Solve{Result: s.Result}, s.View()
	data, _ := json.Marshal(NotesOn(s.Problem, s.Result))
	if err := json.Unmarshal(data, &stored.Notes); err != nil {
		t.Fatal(err)
	}
	got := stored.View()
	if !slices.Equal(got.Facts, want.Facts) || fmt.Sprint(got.Tables[0].Rows) != "[[1 3 2] [1 2 3] [2 3 3]]" ||
		got.Drawing == nil {
		t.Errorf("%+v", got)
	}
}

func TestALongTableKeepsEveryRowInUseOnThePageOrInItsDownload(t *testing.T) {
	const count = 5*mostRows + 3
	flows := make([]int64, count)
	var used [][]string
	for a := range flows {
		if a%3 != 0 {
			flows[a] = -int64(1 + a*7919%count) // Each size comes once, since 7919 is a prime.
			used = append(used, []string{strconv.Itoa(a + 1), strconv.FormatInt(flows[a], 10)})
		}
	}
	whole := tablesOfResult(&network.Result{Status: network.StatusOptimal, Flows: network.Ints(flows, 0)})[0]
	table := shorten(whole, mostUsedRows)
	if !slices.EqualFunc(table.Rows, used, slices.Equal) || !strings.Contains(table.Omitted, strconv.Itoa(count-len(used))) {
		t.Errorf("kept %d rows of %d: %s", len(table.Rows), len(used), table.Omitted)
	}

	table = shorten(whole, mostRows)
	unpacked, err := gzip.NewReader(bytes.NewReader(table.Download))
	if err != nil {
		t.Fatal(err)
	}
	if rows, err := csv.NewReader(unpacked).ReadAll(); err != nil || !slices.EqualFunc(rows[1:], used, slices.Equal) {
		t.Errorf("the download has %d rows: %v", len(rows), err)
	}
	sizes := slices.Sorted(slices.Values(flows))
	largest := slices.DeleteFunc(used, func(row []string) bool {
		flow, _ := strconv.ParseInt(row[1], 10, 64)
		return flow > sizes[mostRows-1]
	})
	if !slices.EqualFunc(table.Rows, largest, slices.Equal) {
		t.Errorf("kept %d rows, from %v", len(table.Rows), table.Rows[0])
	}
}

func TestPeriodsAndScenariosGetPictures(t *testing.T) {
	const plan = `{"periods": ["Jan", "Feb"], "balance": "supply-limit",
		"sites": [{"name": "Mill", "supply": 80, "production_cost": 3, "holding_cost": 0.5},
			{"name": "Town", "penalty": 20, "rows": [{"period": "Jan", "demand": 30}, {"period": "Feb", "demand": 140}]}],
		"lanes": [{"from": "Mill", "to": "Town", "cost": 2}]}`
	view := solved(t, plan, config.Options{EachClosed: "Town"}).View()
	var got []string
	for _, picture := range view.Pictures {
		for _, bar := range picture.Bars {
			got = append(got, picture.Title[:4]+" "+bar.Label+" "+bar.Value)
		}
	}
	want := []string{
		"Chan unchanged 0", "Chan Town 2375",
		"Prod Jan 80", "Prod Feb 80", "Clos Jan 50", "Clos Feb 0", "Unme Jan 0", "Unme Feb 10",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the bars are %q", got)
	}
	if !slices.Contains(view.Facts, Fact{"unmet", "10 of demand in all"}) {
		t.Errorf("the summary is %v", view.Facts)
	}
	if said := view.Convergence.Checks[0].Meaning; !strings.Contains(said, "unmet") {
		t.Error(said)
	}
}

func TestTheSummaryHasAScenariosWarning(t *testing.T) {
	r := &network.Result{Status: network.StatusInfeasible}
	r.Scenarios = []network.Outcome{{Name: "a"}, {Name: "b", Warnings: []string{"line 3: odd", "line 4: odd"}}}
	facts := summary(r, nil)
	if last := facts[len(facts)-1]; last != (Fact{"warning", "line 3: odd; the table Scenarios has 1 more"}) {
		t.Errorf("the summary is %v", facts)
	}
}
