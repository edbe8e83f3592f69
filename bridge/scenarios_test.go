package bridge

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/scenario"
	"github.com/flowd-engine/flowd/network"
)

const (
	// The way by the port is closed to all, and that by the hub to Ale. So each ten units cost 50, or 20 by the hub.
	sharedLanes = "from,to,product,cost,capacity\nMill,Town,,5,\nMill,Port,,inf,\nPort,Town,,0,\n" +
		"Mill,Hub,,2,\nMill,Hub,Ale,inf,4\nHub,Town,,0,\n"
	sharedSites = "site,product,supply,demand\nMill,Ale,10,\nMill,Bock,10,\nTown,Ale,,10\nTown,Bock,,10\n"
	plainSites  = "site,supply,demand\nMill,100,\nTown,,60\n"
)

// comesTo requires the objective of a table's first scenario, or some words that are said of it.
func comesTo(t *testing.T, lanes, sites, table, want string) {
	t.Helper()
	layout := WithLayout(new(Layout))
	reading := []Option{layout}
	if sites != "" {
		reading = append(reading, nodes(sites))
	}
	p, options := read(t, lanes, reading...), supplyLimit
	if strings.HasPrefix(sites, "origin") {
		options.Balance = ""
	}
	scenarios, warnings, readErr := ReadScenarios(strings.NewReader(table), layout)
	r, err := actors.Solve(t.Context(), p, options, actors.WithScenarios(scenarios...))
	var objective string
	words := fmt.Sprint(cmp.Or(readErr, err), warnings)
	if readErr == nil && err == nil {
		first := r.Scenarios[0]
		objective, words = fmt.Sprint(first.Objective), fmt.Sprint(warnings, first.Warnings, first.Explanation)
	}
	if objective != want && (!strings.Contains(want, " ") || !strings.Contains(words, want)) {
		t.Errorf("%q: got %s and %s, want %s", table, objective, words, want)
	}
}

func TestWhatAScenarioChanges(t *testing.T) {
	const header = "scenario,from,to,node,period,cost,capacity,demand,supply,holding cost,penalty,closed\n"
	for rows, want := range map[string]string{
		"x,Mill,*,,,+50%,,,,,,":                        "855",
		"x,*,Town,,February,3,,,,,,":                   "825",
		"x,,,Town,,,,-50%,,,,":                         "350",
		"x,,,T*,Feb,,,80,,,,":                          "550",
		"x,,,Mill,,,,,,2,,":                            "760",
		"x,,,Mill,Feb,,,,+25%,,,":                      "705",
		"x,,,Town,,,,,,,9,\nx,,,Town,Jan,,,,,,,yes":    "835",
		"x,,,Town,,,,,,,9,\nx,Mill,Town,,,,10,,,,,":    "1180",
		"x,,,Town,,,,,,,,yes\nx,,,Town,,,,,,,,no":      "715",
		"x,Mill,Town,,,4,,,,,,\nx,*,*,,,-50%,,,,,,":    "715",
		"x,,,Town,,,,,,,,yes":                          "Town in Feb lacks 110 of 110",
		"x,Mill,Hub,,,1,,,,,,":                         `line 2: in the scenario "x", "Hub" matches no node`,
		"x,Town,Mill,,,1,,,,,,":                        "no arc leads",
		"x,,,Town,Mar,,,1,,,,":                         "matches no period",
		"x,Mill,Town,,,+1,,,,,,":                       "may be a new cost or a change",
		"x,Mill,Town,,,,,5,,,,":                        "an arc has no demand",
		"x,Mill,Town,,,,,,,,,":                         "changes nothing",
		"x,Mill,Town,,,1,,,,,,\n,Mill,Town,,,,5,,,,,,": "line 3",
	} {
		comesTo(t, timedLanes, timedSites, header+rows+"\n", want)
	}
}

func TestAScenarioIsNotMisread(t *testing.T) {
	for table, want := range map[string]string{
		"from,to,cost (%)\nx,Mill,Town,+50":                "855",
		"node,demand %\nx,Town,-50":                        "350",
		"node,period,demand\nx,Town,all,-50%":              "350",
		"node,demand\n\u00e9,Town,-50%\ne\u0301,Town,-50%": "175",
		"node,demand\nx,Town,-50":                          "may be a new demand or a change",
		"node,period,opening stock\nx,Town,Feb,5":          "before the first period",
		"from,to,lead time (days)\nx,Mill,Town,1":          "so many periods",
		"node,capacity\nx,Mill,10":                         "what a node can make is its supply",
		"node,penalty\nx,Town,+10%":                        "nothing that the row picks has a penalty",
	} {
		comesTo(t, timedLanes, timedSites, "scenario,"+table+"\n", want)
	}
	warned(t, timedLanes, "sees only their difference", nodes("site,supply,demand\nMill,9,4\nTown,,5\n"), ForScenarios(true))
}

func TestAScenarioThatSetsOneSideOfANodeKeepsTheOther(t *testing.T) {
	for row, want := range map[string]string{"Town,20,": "80", "Mill,,40": "120", "Mill,,0": "120", "Town,-20,": "40"} {
		comesTo(t, timedLanes, plainSites, "scenario,node,supply,demand\nx,"+row+"\n", want)
	}
}

func TestOnlyACostOpensWhatInfHasClosed(t *testing.T) {
	const header = "scenario,from,to,product,cost,capacity\nx,Mill,"
	var inJSON strings.Builder
	if err := Write(&inJSON, read(t, sharedLanes, nodes(sharedSites)), JSON); err != nil {
		t.Fatal(err)
	}
	for row, want := range map[string]string{"Port,,1,": "20", "Hub,Ale,1,": "54", "Hub,Ale,,10": "70", "Port,,,10": "70"} {
		comesTo(t, sharedLanes, sharedSites, header+row+"\n", want)
		comesTo(t, inJSON.String(), "", header+row+"\n", want)
	}
	const roads = "from,to,cost\nMill,Town,5\nMill,Port,inf\nPort,Town,0\n"
	comesTo(t, roads, "origin,destination,amount\nMill,Town,10\n", header+"Port,,1,\n", "10")
}

func TestAScenarioHasTheUnitsOfItsProblem(t *testing.T) {
	for table, want := range map[string]string{
		"cost (EUR)\nx,Mill,Town,3":    "180",
		"cost (USD)\nx,Mill,Town,3":    "mixes the currencies",
		"cost\nx,Mill,Town,£3":         "mixes the currencies",
		"capacity (kg)\nx,Mill,Town,9": "mixes the units",
		"cost (%)\nx,Mill,Town,+50":    "180",
	} {
		comesTo(t, "from,to,cost (€/t)\nMill,Town,2\n", plainSites, "scenario,from,to,"+table+"\n", want)
	}
}

// FuzzScenarios applies what it reads to each kind of problem.
func FuzzScenarios(f *testing.F) {
	f.Add("scenario,from,to,node,cost,demand,closed\nfuel,Mill,*,,+10%,,\nflood,,,T*,,-20%,yes\n")
	f.Add("scenario;from;to;period;product;loss;capacity;lower;lead time\nx;*;Town;Feb;;2,5%;inf;1;1\ny;Mill;*;;Ale;;4;;\n")
	f.Add("scenario,node,supply,capacity,storage,penalty,opening stock\nx,Town,5,7,1,9,2\n")
	var problems []network.Problem
	for _, sites := range []string{timedSites, sharedSites, plainSites, "origin,destination,amount\nMill,Town,3\n"} {
		problems = append(problems, read(f, strings.Replace(sharedLanes, "Ale", "Mill", 1), nodes(sites)))
	}
	f.Fuzz(func(t *testing.T, table string) {
		scenarios, _, err := ReadScenarios(strings.NewReader(table))
		if err != nil && network.AsError(err, "").Code == "" {
			t.Fatalf("%q: %v", table, err)
		}
		for _, p := range problems {
			set, err := scenario.New(p, analysis.OutlineOf(p, false), scenarios, nil)
			for i := 0; err == nil && i < set.Len(); i++ {
				changed, _ := set.Apply(i)
				_ = changed.Validate() // It may refuse, but must not panic.
			}
			if err := p.Validate(); err != nil {
				t.Fatalf("%q has spoilt the unchanged problem: %v", table, err)
			}
		}
	})
}
