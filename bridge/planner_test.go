package bridge

import (
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/matrix"
	"github.com/flowd-engine/flowd/internal/format/solution"
	"github.com/flowd-engine/flowd/network"
)

// described gives a network in one line: its supplies, its arcs with their costs and capacities, and its throughputs.
func described(problem network.Problem) string {
	n := solution.AsArcs(problem)
	var parts []string
	for v := range n.Nodes() {
		if supply := n.Supply.At(v); supply.Sign() != 0 {
			parts = append(parts, fmt.Sprintf("%s=%v", format.NodeName(n, v), supply))
		}
	}
	for a := range n.Arcs() {
		arc := fmt.Sprintf("%s>%s:%v", format.NodeName(n, int(n.Tail[a])), format.NodeName(n, int(n.Head[a])), n.Cost.At(a))
		if n.Capacitated(a) && n.Kind != network.Assignment {
			arc += "/" + n.Upper.At(a).String()
		}
		parts = append(parts, arc)
	}
	for _, t := range n.Throughputs {
		parts = append(parts, fmt.Sprintf("[%s:%v/%v]", format.NodeName(n, t.Node), t.Cost, t.Capacity))
	}
	return strings.Join(parts, " ")
}

func readsAs(t *testing.T, file, want string, options ...Option) {
	t.Helper()
	p, _, err := Read(strings.NewReader(file), options...)
	if err != nil {
		t.Errorf("%.300q: %v", file, err)
	} else if got := described(p); got != want {
		t.Errorf("%.300q reads as\n%s, want\n%s", file, got, want)
	}
}

func nodes(file string) Option { return WithNodes(strings.NewReader(file)) }

func TestLanesAsPlannersWriteThem(t *testing.T) {
	for _, file := range []string{
		"From,To,Cost,Capacity\nA,B,\"$1,250.50\",30\nB,C,($2.00),\nTotal,,,30\n",
		"Von;Nach;Kosten (€/t);Kapazität\nA;B;1.250,50 €;30\nB;C;-2,00 €;\nSumme;;;30\n",
		"From;To;Cost;Cap\nA;B;\x80 1 250,50;30\nB;C;2,00-;unlimited\n",
		"Origin City,Destination City,Freight rate ($/pallet),Weekly lane capacity\nA,B,USD 1250.5,30 pallets\n" +
			"B,C,-$2,no limit\n",
		",Rates 2025,,,\n,,,,\n,Ship From,Ship To,\"Cost\n(€)\",Max Capacity\n,,,€/t,t\n,A,B,1250.5,30\n,B,C,-2,n/a\n" +
			",,,,\n,Valid to May,,,\n",
		"Plant,Customer,Unit cost,Limit\nA,B,1250.5,30\nB,C,-2,-\nNote: all rates, even these, are firm, for now, at least\n",
		"From,To,Distance (km),Rate per keg (€),Max kegs / week\nA,B,7,1250.5,30\nB,C,7,-2,\n",
		"From,To,$ per bale,Truck limit (bales),Max transit days\nA,B,1250.5,30,1\nB,C,-2,,1\n",
		"From,To,Weight,Cost per tonne km,Cost per reel,Max reels,Max trips per week\nA,B,7,7,1250.5,30,1\nB,C,7,7,-2,,1\n",
		"Source,From,To,Weight (kg),Cost per ton,Capacity\nmail,A,B,7,1250.5,30\nmail,B,C,7,-2,\n",
		"from,to,cost,cap\nA,B,1250.5,30\nA Total,,,30\nfrom,to,cost,cap\nB,C,-2,\nB,Subtotal,,0\n,,,30\n",
		"from\tto\t€/unit\tcap\nA\tB\t1,250.50\t30\nB\tC\t-2\t\n\tGrand total:\t1248.5\t30\n",
	} {
		readsAs(t, file, "A>B:1250.5/30 B>C:-2")
	}
	readsAs(t, "from,to,cost,supply\nTotal,,,5\nB,,,-5\nTotal,B,1,\n", "B=-5 Total=5 Total>B:1")
	readsAs(t, "from,to,capacity,length\nA,B,4,9\n", "A>B:0/4", ForMaxFlow(true))
	for file, want := range map[string]string{
		"from,to,cost\nA,B,$1\nB,C,€1\n":         "mixes the currencies $ and €; convert them to one (cell C3)",
		"from,to,cost,cap\nA,B,1,2 t\nB,C,1,5kg": "mixes the units",
		"from,to,cost\nA,B,1\n,C,1\n":            "fill it in (cell A3)",
		"from,to,cost\nA,B,n/a\n":                "inf if it is closed (cell C2)",
		"from,to,cost\nA,B,1.2k\n":               "not a number (cell C2)",
		"from,to,cost\nA,B,1\nB,,\nA,B,2\n":      "neither a to nor a supply",
		"from;to;cost\nA;B;€1.250\n":             "decimal mark or a thousands separator",
		"from,to,Cost (per km)\nA,B,1\n":         "no column cost",
		"from,to,Cost per hour\nA,B,1\n":         "no column cost",
		"from,to,distance,rate\nA,B,1,2\n":       "no column cost",
		"node,supply,demand\nA,1,\nB,,1\n":       "table of nodes",
		"Start pt,End pt,Cost,Cap\nA,B,1,2\n":    "no format that flowd knows",
	} {
		refused(t, file, want)
	}
}

func TestNodesAsPlannersWriteThem(t *testing.T) {
	const lanes = "from,to,cost\nA,Hub,1\nHub,Total,1\n"
	for _, file := range []string{
		"node,supply,demand,capacity,cost\nA,1200,,,\nHub,,,900,0.5\nTotal,,1200,,\n",
		"Site Name;Net supply;Throughput (t/week);Handling cost per unit\nA;1.200;;\nHub;0;900;0,50 €\nTotal;-1.200;;\n" +
			";;;\nNote: firm;;;\n",
		"ID,City,Facility,Available,Required,Max throughput,Handling fee\n1,X,A,\"1,200\",-,n/a,-\n2,Y,Hub,-,-,900,$0.50\n" +
			"3,Z,Total,-,1200,,\n,,,1200,1200,,\n",
		"Sites, March\n\nWho\tDemand\tCapacity\tCost\nA\t-1200\nHub\t\t900\t.5\nTotal\t1200\nSum\t0\t900\n",
	} {
		readsAs(t, lanes, "A=1200 Total=-1200 A>Hub:1 Hub>Total:1 [Hub:0.5/900]", nodes(file))
	}
	readsAs(t, "p min 2 1\na 1 2 0 9 1\n", "1=3 2=-3 1>2:1/9", nodes("id,supply\n2,-3\n1,3\n"))
	readsAs(t, ",A,B\nA,0,2\nB,3,0\n", "A=1 B=-1 A>B:2 B>A:3", nodes("id,supply\nA,1\nB,-1\n"))
	warned(t, lanes, "what a node can make is its supply", nodes("site,capacity\nA,5\n"))
	warned(t, lanes, "differ only in case", nodes("site,supply\na,5\n"))
	for file, want := range map[string]string{
		"site,supply\nA,1\nA,2\n":          "the table of nodes: line 3: \"A\" has a supply already",
		"site,supply,demand\nTotal,,-2\n":  "could mean a demand or a supply; write it with no sign (cell C2)",
		"site,capacity\nHub,-2\n":          "negative",
		"site,type,quantity\nA,plant,2\n":  "no header",
		"site,supply\nA,1\n,4\n":           "the row has no node",
		"site,supply\nA,plenty\nTotal,1\n": "not a number (cell B2)",
	} {
		refused(t, lanes, want, nodes(file))
	}
	refused(t, smallMPS, "only to a network", nodes("site,supply\nA,1\n"))
}

func TestMatricesAsPlannersWriteThem(t *testing.T) {
	for _, file := range []string{
		"Plant,X,Y,Supply\nA,8.5,-,30\nB,9,1200,20\nDemand,10,40,\n",
		"Freight, March;;;;\nWeek:;12;;;\n;;;;\n;;To;;\n;From \\ To;X;Y;Capacity (t)\n;A;8,50 €;n/a;30\n" +
			";B;9,00 €;1.200,00 €;20\n" +
			";Total demand;10;40;50 / 50\n;;;;\n;Rates are firm;;;\n",
		"Name\tSupply\tX\tY\tTotal\nRequired\t\t10\t40\t50\nA\t30\t8.5\t\t8.5\nB\t20\t9\t1,200\t1209\nTotal\t50\t17.5\t1200\t\n",
		"Market,A,B,Demand\nX,8.5,9,10\nY,X,1200,40\nSupply,30,20,50\n",
		"a   X   Y     supply\nA   8.5 inf   30\nB   9   1200  20\ndemand 10 40\n",
	} {
		readsAs(t, file, "A=30 B=20 X=-10 Y=-40 A>X:8.5 B>X:9 B>Y:1200")
	}
	for _, file := range []string{
		"# costs, by row\n1.5 x # closed\n\n3e0\t4\n", "1.5,\n3,4\n", "1,5;-\n3;4\n", "1,5 inf\n3 4\n", "Title\n1.5,x,\n3,4,\n",
	} {
		readsAs(t, file, "1=1 2=1 3=-1 4=-1 1>3:1.5 2>3:3 2>4:4")
	}
	readsAs(t, ",0,1\n0,5,6\n1,7,8\n", "0=1 1=1 0 (to)=-1 1 (to)=-1 0>0 (to):5 0>1 (to):6 1>0 (to):7 1>1 (to):8")
	readsAs(t, "\"X\",\"Y\"\n\"A\",5,6\n", "A=1 X=-1 Y=-1 A>X:5 A>Y:6")
	readsAs(t, "Truck,101,205\nMax,5,6\n", "Max=1 101=-1 205=-1 Max>101:5 Max>205:6")
	readsAs(t, ",5,9\n7,,2\n", "1=1 2=1 3=-1 4=-1 5=-1 1>4:5 1>5:9 2>3:7 2>5:2")
	for file, want := range map[string]string{
		",X,Y,Z\nA,1,abc,3\nB,1,2,3\n":             `"abc" is not a number (cell C2)`,
		",X,Y\nA,1,2\nB,#N/A,2\n":                  "cell B3",
		"1,2,3\n4,5,#N/A\n":                        "cell C2",
		",X,X\nA,1,2\n":                            "two columns are named",
		"i,j,c\n1,2,5\n1,3,6\n":                    "not distinct whole numbers",
		"Ann,5.5,6\nBob,7,8\n":                     "not distinct whole numbers",
		",5,9\n7,3,2\n4,1,1\n":                     "empty corner",
		",X,Y,Supply\nA,1,2,3\n":                   "no row demand",
		",X,Y,Supply\nA,1,2,\nDemand,1,1,\n":       "the supply is missing (cell D2)",
		",X,Y,Total\nA,1,2,30\nTotal,10,20,30\n":   "if it is a supply, call it so (cell D2)",
		"1.5 2 3\n4 5\n6 7 8\n":                    "line 2: the row has 2 cells",
		",X,Y\nA,1,2\nB,1":                         "cut short",
		",X,,Y,Z\nA,1,2,3,4\nB,1,2,3,4\nC,1,2,3,4": "a value but no name",
	} {
		refused(t, file, want)
	}
	if n := read(t, "1 1 10 2 2\n20 1 9 20 0\n0 0 0 1 5\n").(*network.Network); n.Arcs() != 20 {
		t.Error("fifteen whole numbers must stay NETGEN's parameters")
	}
	for file, want := range map[string]network.Balance{
		"1 2\n3 4\n": "", "1 2\n3 4\n5 6\n": "supply-limit", "1 2 3\n4 5 6": "demand-limit",
	} {
		if p, _, err := Read(strings.NewReader(file), WithMatrices()); err != nil || p.(*network.Matrix).Balance != want {
			t.Errorf("%q: got %+v, %v", file, p, err)
		}
	}
}

func TestAWideMatrixIsRecognised(t *testing.T) {
	var header strings.Builder
	for j := range 9000 {
		fmt.Fprintf(&header, ",column %d", j)
	}
	if _, arcs := read(t, header.String()+"\nA"+strings.Repeat(",1234.5678", 9000)+"\n").Size(); arcs != 9000 {
		t.Errorf("%d arcs", arcs)
	}
}

func npy(descr, order, shape string, byteOrder binary.ByteOrder, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, order, shape)
	start := binary.LittleEndian.AppendUint16([]byte(matrix.NumPyMagic+"\x01\x00"), uint16(len(header)))
	file, _ := binary.Append(append(start, header...), byteOrder, values)
	return string(file)
}

func TestNumPyArrays(t *testing.T) {
	little, big, inf := binary.LittleEndian, binary.BigEndian, math.Inf(1)
	const sides = "1=1 2=1 3=-1 4=-1 "
	readsAs(t, npy("<f8", "False", "(2, 2)", little, []float64{0.1, inf, -3, 4}), sides+"1>3:0.1 2>3:-3 2>4:4")
	readsAs(t, npy(">f4", "True", "(2, 2)", big, []float32{0.1, -3, float32(inf), 4}), sides+"1>3:0.1 2>3:-3 2>4:4")
	readsAs(t, npy("<i2", "False", "(2, 2)", little, []int16{1, 300, -3, 4}), sides+"1>3:1 1>4:300 2>3:-3 2>4:4")
	readsAs(t, npy("<u8", "False", "(1, 1)", little, []uint64{math.MaxUint64}), "1=1 2=-1 1>2:18446744073709551615")
	for file, want := range map[string]string{
		npy("<f8", "False", "(1, 2)", little, []float64{1, math.NaN()}):   "row 1, column 2 holds NaN",
		npy("<f8", "False", "(2, 2)", little, []float64{1}):               "cut short",
		npy("<f8", "False", "(4,)", little, []float64{1, 2, 3, 4}):        "two dimensions",
		npy("|O", "False", "(1, 1)", little, []float64{1}):                "two dimensions of integers",
		npy("<f8", "False", "(9999999, 9999999)", little, []float64{1.5}): "limits.arcs",
	} {
		refused(t, file, want)
	}
}

const nodeLinkFile = `{"directed": true, "multigraph": true, "graph": {}, "nodes": [{"id": [0, 1], "demand": -2, "x": 1},
 {"id": 7, "demand": 2}], "edges": [{"source": [0,1], "target": 7, "key": 0, "weight": 1.5, "capacity": 1},
 {"source": [0,1], "target": 7, "key": 1, "capacity": Infinity, "cost": 3}]}`

func TestNodeLinkJSON(t *testing.T) {
	readsAs(t, nodeLinkFile, "[0,1]=2 7=-2 [0,1]>7:1.5/1 [0,1]>7:0")
	warned(t, nodeLinkFile, `the edge attribute "cost" is not used`)
	warned(t, nodeLinkFile, `the node attribute "x" is not used`)
	undirected := warned(t, strings.Replace(nodeLinkFile, `"directed": true`, `"directed": false`, 1), "either way")
	if _, arcs := read(t, dimacs(t, undirected)).Size(); arcs != 4 || len(Losses(undirected, DIMACS)) != 1 {
		t.Errorf("an undirected graph is written with %d arcs", arcs)
	}
	refused(t, strings.Replace(nodeLinkFile, `"multigraph": true`, `"multigraph": false`, 1), "edges: item 2: it repeats")
	refused(t, strings.Replace(nodeLinkFile, `1.5`, `"far"`, 1), `edges: item 1: the cost: "far" is not a number`)
}

// FuzzMatrix covers matrices as text and from NumPy, and lists of arcs.
func FuzzMatrix(f *testing.F) {
	fuzzRead(f, "Plant,X,Y,Supply\nA,8.5,-,30\nB,9,$1,20\nTotal,1,1,1\nDemand,10,40,\n", "# a\n1 x\n3 4\n", ";1;2\n1;(3);4,5 €\n",
		"1 2 5\n2 3 4\n1 3 1\n3 1 2\n", "a b 5\nb c 4\n", "Link,A,B,t\n1,1,2,3\n2,2,3,4\n",
		npy("<f4", "True", "(2, 2)", binary.LittleEndian, []float32{1, 2, 3, 4}))
}

func FuzzNodes(f *testing.F) {
	f.Add("from,to,cost\nA,B,1\n", "id,site,supply,demand,capacity,cost\n1,A,2,,,\n2,B,,2,3,$1\n,Total,2,2,,\n")
	f.Add(cleanTable, "Customer;Qty (t)\nKöln;1,5\n")
	f.Add("u,v,weight,oneway,Cap (t/day),breaks\n1,2.0,$1,no,5 t,2:3\n", "node supply\n1 2\n")
	f.Fuzz(func(t *testing.T, lanes, sites string) {
		mustReadOrRefuse(t, lanes, nodes(sites))
	})
}

func ExampleWithNodes() {
	lanes := strings.NewReader("Ship From,Ship To,Cost (€)\nMill,Town,€4.20\n")
	sites := strings.NewReader("Site,Supply,Demand\nMill,10,\nTown,,10\nTotal,10,10\n")
	problem, warnings, err := Read(lanes, WithNodes(sites))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(warnings[0])
	if err := Write(os.Stdout, problem, CSV); err != nil {
		log.Fatal(err)
	}
	// Output:
	// the table of nodes: line 4: the row that starts with "Total" is read as totals, and is not used
	// from,to,cost,capacity,lower,supply
	// Mill,,,,,10
	// Town,,,,,-10
	// Mill,Town,4.2,,0,
}
