package bridge

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

var fromAToC = config.Options{Source: "a", Sink: "c"}

func TestAColumnOfDirectionsIsRead(t *testing.T) {
	for heading, answers := range map[string][2]string{
		"directed": {"true", "False"}, "Is directed?": {"1.0", "0.0"}, "Undirected": {"", "yes"},
		"Two-way": {"N", "x"}, "oneway": {"TRUE", "FALSE"}, "bidirectional": {"0", "1"},
	} {
		file := fmt.Sprintf("from,to,capacity,%s\na,b,9,%s\nc,b,4,%s\nc,a,7,%[2]s\n", heading, answers[0], answers[1])
		solvesTo(t, file, 4, fromAToC)
	}
	// A map of streets lists both directions of a street that is not one way.
	solvesTo(t, "u,v,capacity,oneway\na,c,4,False\nc,a,4,False\n", 4, fromAToC)
	const mixed = "from,to,cost,supply,directed\na,,,3,\nc,,,-3,\nc,a,1,,yes\nc,a,2,,no\na,c,5,,yes\n"
	solvesTo(t, mixed, 6, config.Options{})
	solvesTo(t, mixed, 3, config.Options{Undirected: true})
	solvesTo(t, written(t, read(t, mixed), DIMACS), 6, config.Options{})
	if plan := planOf(t, new(Layout), mixed, CSV, config.Options{}); !strings.Contains(plan, "\nc,a,-3,,,,2,0,6,") {
		t.Errorf("got\n%s", plan)
	}
	refused(t, "from,to,cost,directed\na,b,1,perhaps\n", "must be true or false, yes or no, or 1 or 0 (cell D2)")
}

func TestADoneTransitionEndsTheProcess(t *testing.T) {
	const rows = "\n0,0,0,0.5,2,no\n0,0,1,0.5,4,yes\n1,0,1,1,100,no\n2,0,,1,7,yes\n"
	const want = 3/0.75 + 200 + 7
	half := config.Options{Discount: 0.5}
	for _, heading := range []string{"done", "terminated", "is_terminal"} {
		file := "state,action,next,probability,reward," + heading + rows
		solvesTo(t, file, want, half)
		solvesTo(t, written(t, read(t, file), CSV), want, half)
		if _, warnings, _ := Read(strings.NewReader(file)); len(warnings) > 0 {
			t.Errorf("got %q", warnings)
		}
	}
	const header = "state,action,next,probability,reward,done\n"
	solvesTo(t, header+"0,0,0,0.75,1,0\n0,0,0,0.25,1,1\n", 4, config.Options{Discount: 1})
	refused(t, header+"0,0,0,0.75,1,0\n0,0,0,0.5,1,1\n", "add up to 1.25")
}

func TestStatesAndActionsMayHaveNames(t *testing.T) {
	const file = "state,action,next,probability,reward\n7,0,7.0,0.5,1\n7,0,\"(0, 1)\",0.5,1\n7,stop,7,1,-inf\n" +
		"\"(0, 1)\",=go,End,1,4\n"
	m := warned(t, file, `state "End" has no action`).(*network.MDP)
	if !slices.Equal(m.StateNames, []string{"7", "(0, 1)", "End"}) || !slices.Equal(m.ActionNames, []string{"0", "stop", "=go"}) {
		t.Errorf("got %+v", m)
	}
	one := config.Options{Discount: 1}
	if plan := planOf(t, new(Layout), file, CSV, one); plan != "idstate,value,idaction\n7,6,0\n\"(0, 1)\",4,'=go\nEnd,0,\n" {
		t.Errorf("got\n%s", plan)
	}
	if r := solved(t, written(t, m, CSV), one); r.Names.Actions[*r.Policy[1]] != "=go" || r.Names.States[1] != "(0, 1)" {
		t.Errorf("got %+v", r.Names)
	}
	refused(t, mdpHeader+"new,run,new,0.6,0\nnew,run,old,0.6,0\n", `state "new", action "run": the probabilities add up to 1.2`)
	warned(t, mdpHeader+"new,run,new,1,0\nNew,stop,new,1,0\n", `"new" and "New" look alike`)
	refused(t, mdpHeader+"new,run,#N/A,1,0\n", "spreadsheet's error")
}

func TestAWholeNumberNamesOneNodeHoweverItIsPrinted(t *testing.T) {
	const want = "1=2 3=-2 1>3:4"
	readsAs(t, "from,to,cost,supply\n1,3.0,4.0,\n1,,,2.0\n3,,,-2.0\n", want)
	readsAs(t, "from;to;cost;supply\n1;3,0;4,0;\n1;;;2,0\n3;;;-2,0\n", want)
	readsAs(t, "from,to,cost\n1.0e+00,3.0E+00,４．０\n", want, nodes("node,supply\n1.0,2\n3.0,-2\n"))
	readsAs(t, `{"directed": true, "nodes": [{"id": 1, "demand": -2}, {"id": 3, "demand": 2}],
		"links": [{"source": 1.0, "target": 3.0, "weight": 4}]}`, want)
	readsAs(t, `{"nodes": [{"name": 1, "supply": 2}, {"name": 3, "supply": -2}], "arcs": [{"from": 1, "to": 3.0,
		"cost": 4}]}`, want)
	readsAs(t, "from,to,cost\n007,7,1\n1.1,1.10,1\n", "007>7:1 1.1>1.10:1")
	solvesTo(t, "from,to,capacity\n5,9.0,4\n", 4, config.Options{Source: "5.0", Sink: "9"})
	both := &network.Network{Supply: network.Zeros(2), Names: []string{"3", "3.0"}}
	if err := Write(new(strings.Builder), both, CSV); err == nil {
		t.Error("two names were written that read back as one")
	}
}

func TestUnitsMustAgree(t *testing.T) {
	const rows = "\na,b,1,2,\na,,,,1\nb,,,,-1\n"
	for _, headings := range []string{
		"cost,capacity (t),supply (kg)", "Cost per kg,Capacity (tonnes),supply", "cost,capacity_kg,supply_tonnes",
		"Cost ($/pallet),Max cases,supply", "cost,Capacity (t/day),Supply (t/week)", "cost,Weekly capacity,Monthly supply",
		"cost,Capacity (t),Supply ('000 t)", "Cost (€/100 kg),Capacity in kg,supply", "Cost per 100 kg,Capacity (kg),supply",
		"cost,Capacity (MW),Supply (kW)",
		"cost,capacity,supply\n,,€/t,kg,kg", "cost,capacity (m³),supply [litres]",
	} {
		refused(t, "from,to,"+headings+rows, "mixes the units")
	}
	for _, headings := range []string{
		"Cost per unit,Capacity (t),Supply (tonnes)", "Truck cost,Truck limit (pallets),Supply in pallets",
		"Cost ($/MWh),Capacity (MW),supply", "Cost (€/t),Capacity (t/week),Weekly supply (t)",
		"cost,Capacity (est.),Supply (net)",
		"Cost (2024/25),Capacity (t),Supply (t)", "Cost per 1000 kg,Capacity ('000 kg),supply",
	} {
		read(t, "from,to,"+headings+rows)
	}
	refused(t, "from,to,Cost (€)\na,b,$4\n", "mixes the currencies € and $")
	refused(t, "from,to,cost_usd\na,b,CAD 4\n", "mixes the currencies")
	refused(t, "from,to,cost,Capacity (t)\na,b,4,500 kg\n", "mixes the units t and kg")
	refused(t, "from,to,Cost (€)\na,b,4\n", "currencies", nodes("node,Handling (£)\nb,1\n"))
	refused(t, "from,to,Cost (€)\na,b,4\n", "currencies", nodes("node,Handling (k€)\nb,1\n"))
	refused(t, "from,to,cost,capacity\na,b,4,9 t\n", "the table of nodes", nodes("node,supply\na,1 kg\n"))
	refused(t, ",X,Supply (t)\nA,1,5\nDemand (kg),5,\n", "mixes the units")
	refused(t, "Cost (€/kg),X,Supply (t)\nA,1,5\nDemand,5,\n", "mixes the units")
	read(t, "from,to,Cost (CAD)\na,b,$4\nb,a,C$4\n")
}

func TestSkippedNumbersMayNotLeaveAProblemEmpty(t *testing.T) {
	const arcs = "from,to,cost\na,b,3\n"
	refused(t, "from,to,cost,Qty\na,b,3,5\n", `no supplies, and the column "Qty" holds numbers`)
	refused(t, arcs, `no supplies, and the column "Balance"`, nodes("node,capacity,Balance\na,,5\nb,9,-5\n"))
	refused(t, arcs, `no demands, and the column "Sales"`, nodes("node,supply,Sales\na,5,\nb,,5\n"))
	refused(t, "from,to,Mbit\na,b,3\n", `no capacities, and the column "Mbit"`, ForMaxFlow(true))
	refused(t, `{"directed": true, "nodes": [{"id": 1, "need": 2}], "edges": []}`, `the node attribute "need"`)
	warned(t, "from,to,cost,Qty\na,b,3,5\n", `"Qty" is not used`, nodes("node,supply\na,5\nb,-5\n"))
	warned(t, "from,to,cost,Qty\na,b,-3,5\n", `"Qty" is not used`)
	warned(t, "from,to,cost,Carrier,Distance\na,b,3,Rail,80\n", `"Distance" is not used`)
	readsAs(t, "from,to,cost,Qty\na,b,3,5\n", "a>b:3", WithColumns("Qty=ignore"))
}

func TestHeadingsMayBeGivenTheirRoles(t *testing.T) {
	const want = "a=5 b=-5 a>b:3/9"
	sites := func() Option { return nodes("Who,Qty (t)\na,-5\nb,5\n") }
	readsAs(t, "LINK,A,B,t0,t1\n1,a,b,3,9\n", want, sites(),
		WithColumns("A=from", "b = To", "t0=cost", "t1=cap"), WithColumns("Qty=demand"))
	readsAs(t, "from,to,Cost (2024),Cost (2025),cost,max\na,b,1,3,2,9\n", want, sites(),
		WithColumns("Cost (2025)=cost", "Qty=demand"))
	readsAs(t, "a b 9 3\n", want, sites(), WithColumns("3=capacity", "4=cost", "Qty=demand"))
	readsAs(t, ",X,Y,Made,Ref\nA,1,2,5,77\nSold,2,3,,\n", "A=5 X=-2 Y=-3 A>X:1 A>Y:2",
		WithColumns("Made=supply", "Sold=demand", "Ref=ignore"))
	solvesTo(t, "s,a,s2,p,r\n0,0,0,1,1\n", 2, config.Options{
		Discount: 0.5, Columns: config.ColumnList("s=state", "a=action", "s2=next", "r=reward"),
	})
	const noted = "from,to,cost,capacity\na,b,3,call first\nb,a,3,\n"
	if p, warnings, err := Read(strings.NewReader(noted), WithColumns("capacity=ignore")); err != nil || len(warnings) > 0 {
		t.Errorf("got %v, %q and %v", p, warnings, err)
	}
	warned(t, cleanTable, `no column or sheet "Notes" to ignore`, WithColumns("Notes=ignore"))
	for assignment, want := range map[string]string{
		"Qty=demand": `makes "Qty" the demand, but no table`, "cost=colour": "the roles are from, to", "cost": "HEADING=ROLE",
	} {
		refused(t, cleanTable, want, WithColumns(assignment))
	}
	refused(t, cleanTable, "makes both", WithColumns("lower=cost", "capacity=cost"))
}

func TestRolesPickNoMethod(t *testing.T) {
	plain, named := solved(t, cleanTable, config.Options{}), solved(t, cleanTable, config.Options{Columns: "cost=cost"})
	if plain.Method != named.Method || plain.Choice != named.Choice {
		t.Errorf("%s (%s) became %s (%s)", plain.Method, plain.Choice, named.Method, named.Choice)
	}
}

func TestAWeightIsTheCapacityOfAMaximumFlowWithNoOther(t *testing.T) {
	const weights = "source,target,weight\na,b,5\nb,c,3\n"
	warned(t, weights, `"weight" is read as capacity`, ForMaxFlow(true))
	solvesTo(t, weights, 3, fromAToC)
	solvesTo(t, "source,target,weight,cost\na,c,5,1\n", 5, fromAToC)
	solvesTo(t, "source,target,weight,Limit\na,c,5,2\n", 2, fromAToC)
	solvesTo(t, weights, 1, fromAToC, nodes("node,capacity\nb,1\n"))
	solvesTo(t, `{"nodes": [], "edges": [{"source": "c", "target": "a", "weight": 6}]}`, 6, fromAToC)
}

func ExampleWithColumns() {
	arcs := strings.NewReader("Start pt,End pt,Tariff,Notes\nMill,Town,4.2,by rail\n")
	sites := strings.NewReader("Site,Qty\nMill,-10\nTown,10\n")
	problem, _, err := Read(arcs, WithNodes(sites), WithColumns("Start pt=from", "End pt=to", "Qty=demand", "Notes=ignore"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(Write(os.Stdout, problem, CSV))
	// Output:
	// from,to,cost,capacity,lower,supply
	// Mill,,,,,10
	// Town,,,,,-10
	// Mill,Town,4.2,,0,
	// <nil>
}
