package bridge

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestNumbersAreAMatrixOnlyOnEvidence(t *testing.T) {
	const netgen = "13502460 1 40 4 4 120 1 100 400 0 0 30 80 10 90\n"
	for file, want := range map[string]string{
		"1 3 12\n1 5 10\n2 5 10\n3 2 7\n4 1 6\n":                     "list of arcs",
		"# roads\n3,1,2.5\n0,2,1.5\n2,1,4\n1,0,3.5\n":                "list of arcs",
		"1 2 5 9\n1 3 4 9\n2 3 1 9\n2 4 7 9\n3 4 2 9\n":              "list of arcs",
		"Leeds York 4 9\nYork Hull 2 9\n":                            "list of arcs",
		"LINK,A,B,t0,t1\n0,1,2,6,0.5\n1,1,3,4,0.25\n2,2,4,5,0.5\n":   "table of records",
		"Link,A,B,t0\nL1,1,2,6\nL2,1,3,4\nL3,2,3,5\n":                "table of records",
		",A,B,t0\n0,1,2,6\n1,1,3,4\n2,2,4,5\n3,3,4,2\n":              "table of records",
		"id,x,y\n1,0.5,3\n2,4,1.5\n3,2,2\n":                          "table of records",
		"Town,Latitude,Longitude\nLeeds,53.8,-1.5\nYork,53.9,-1.1\n": "no format",
		netgen + netgen: "one NETGEN problem",
		strings.Repeat(strings.Replace(netgen, " 1 40", "\n1\n40", 1), 3): "one NETGEN problem",
	} {
		refused(t, file, want)
	}
	for file, want := range map[string]string{
		"4 1\n2 3\n":                             "2 rows and 2 columns is read as an assignment",
		"Worker,T1,T2\n1,5,6\n2,7,8\n3,1,2\n":    "3 rows and 2 columns is read as an assignment",
		"Who,A,X\nAnn,1,2\nBob,3,4\n":            "an assignment",
		"ID,Job 1,Job 2\n1,5,6\n2,7,8\n3,1,2\n":  "an assignment",
		",X,Supply\nA,1,5\nDemand,5,\n":          "a transportation problem",
		"1 1 10 2 2\n20 1 9 20 0\n0 0 0 1 5\n":   "read as NETGEN's parameters",
		"14 3 9\n8 21 6\n5 17 12\n30 2 7\n9 9 4": "5 rows and 3 columns is read as an assignment",
	} {
		warned(t, file, want)
	}
}

func TestTheLabelsOfADataFrameAreNoCosts(t *testing.T) {
	sites := func(from, to string) Option { return nodes("node,supply\n" + from + ",1\n" + to + ",-1\n") }
	readsAs(t, ",1,3,2\n1,,9,4\n3,,,\n2,,3,\n", "1=1 3=-1 1>3:9 1>2:4 2>3:3", sites("1", "3"))
	readsAs(t, ",10,25\n10,,9.0\n25,4.0,\n", "10=1 25=-1 10>25:9 25>10:4", sites("10", "25"))
	warned(t, ",a,b\na,0,0\nb,4,0\n", "costs nothing, and the matrix has 1", sites("a", "b"))
	warned(t, ",10,25\n10,,9\n25,4,\n", "may be names")
	warned(t, "0,1,2\n3,4,5\n6,7,8\n", "first row counts up")
	warned(t, "0.0,1,2\n7,4,5\n", "2 rows and 3 columns")
	warned(t, "V1,V2\n1,7,4\n2,3,9\n", "2 rows and 2 columns")
	for file, want := range map[string]string{
		"0,1,2\n14,31,5\n26,7,18\n9,40,3\n":    "if it numbers the columns",
		"0,14,31,5\n1,26,7,18\n2,9,40,3\n":     "if it numbers the rows",
		"V1,V2,V3\n14,31,5\n26,7,18\n9,40,3\n": "the rows have none",
	} {
		refused(t, file, want)
	}
}

func TestAMaximumFlowReadsNumbersAsCapacities(t *testing.T) {
	numbered := config.Options{Source: "1", Sink: "3"}
	for _, file := range []string{
		"1 2 5\n2 3 4\n", "1 2 5\n1 3 1\n2 3 3\n", "% KONECT\n1\t2\t5\n2\t3\t2\n2\t3\t2\n3\t1\t9\n",
		"u v capacity\n1 2 5\n2 3 4\n",
		"1.0e+00 2.0e+00 5.0e+00\n2.0e+00 3.0e+00 4.0e+00\n", "1 2 5\n2 3 4\n3 1 1\n2 1 1\n3 2 1\n",
		"0 5 0\n0 0 4\n0 0 0\n", "-,inf,0\n0,-,4\n9,0,-\n", ",1,2,3\n1,0,5,0\n2,0,0,4\n3,0,0,0\n",
	} {
		solvesTo(t, file, 4, numbered)
	}
	for _, file := range []string{
		"a b 5\nb c 4\n", "a,b,5\nb,c,4\n", ",a,b,c\na,0,5,\nb,,0,4\nc,,,0\n", "From \\ To,b,c\na,5,-\nb,-,4\n",
		",B,C\na,5,-\nb,-,4\nc,-,-\n",
	} {
		solvesTo(t, file, 4, fromAToC)
	}
	solvesTo(t, "1 2 5\n2 3 4\n", 18, config.Options{}, nodes("node,supply\n1,2\n3,-2\n"))
	for file, want := range map[string]string{
		"1 2 5 1\n2 3 4 1\n": "list of arcs", "1 2\n2 3\n1 3\n": "list of arcs", "0.5 2 5\n2 3 4\n": "must be square",
		"0 -5\n1 0\n": "negative",
	} {
		refused(t, file, want, ForMaxFlow(true))
	}
}

// graph is a small connected network with whole numbers. Node 1 sends one unit to the last node.
type graph struct {
	nodes int
	arcs  [][4]int // tail, head, capacity, cost
}

func randomGraph(seed uint64) graph {
	random := rand.New(rand.NewPCG(seed, 1))
	g := graph{nodes: 6 + random.IntN(20)}
	for tail := 1; tail <= g.nodes; tail++ {
		for head := 1; head <= g.nodes; head++ {
			if head == tail+1 || head != tail && random.IntN(6) == 0 {
				g.arcs = append(g.arcs, [4]int{tail, head, 1 + random.IntN(50), 1 + random.IntN(50)})
			}
		}
	}
	if seed%2 == 0 {
		random.Shuffle(len(g.arcs), func(i, j int) { g.arcs[i], g.arcs[j] = g.arcs[j], g.arcs[i] })
	}
	return g
}

// text writes the graph. The head and the tail get the counts of nodes and arcs, each node its number,
// supply and demand, and each arc its tail, head, capacity, cost and number.
func (g graph) text(head, node, middle, arc, tail string) string {
	var out strings.Builder
	write := func(form string, values ...int) {
		for i, value := range values {
			form = strings.ReplaceAll(form, fmt.Sprint("$", i+1), fmt.Sprint(value))
		}
		out.WriteString(form)
	}
	write(head, g.nodes, len(g.arcs))
	for v := 1; v <= g.nodes; v++ {
		supply := map[int]int{1: 1, g.nodes: -1}[v]
		write(node, v, supply, -supply)
	}
	write(middle)
	for k, a := range g.arcs {
		write(arc, a[0], a[1], a[2], a[3], k+1)
	}
	write(tail, g.nodes, len(g.arcs))
	return strings.ReplaceAll(out.String(), ",]", "]")
}

// files returns the graph in each format, and what a message about each must name. That is "" if flowd reads it as it stands.
func (g graph) files() map[string]string {
	return map[string]string{
		g.text("p min $1 $2\n", "n $1 $2\n", "", "a $1 $2 0 $3 $4\n", ""):                                                    "",
		g.text("from,to,capacity,cost,supply\n", "$1,,,,$2\n", "", "$1,$2,$3,$4,\n", ""):                                     "",
		g.text("@nodes\nlabel supply\n", "$1 $2\n", "@arcs\n\t\tcapacity cost\n", "$1 $2 $3 $4\n", ""):                       "",
		g.text(`{"nodes":[`, `{"name":$1,"supply":$2},`, `],"arcs":[`, `{"from":$1,"to":$2,"capacity":$3,"cost":$4},`, "]}"): "",
		g.text(`{"directed":true,"nodes":[`, `{"id":$1,"demand":$3},`, `],"links":[`,
			`{"source":$1,"target":$2,"capacity":$3,"weight":$4},`, "]}"): "",
		g.text(`<graphml><key id="demand"/><key id="capacity"/><key id="weight"/><graph edgedefault="directed">`+"\n",
			`<node id="$1"><data key="demand">$3</data></node>`+"\n", "",
			`<edge source="$1" target="$2"><data key="capacity">$3</data><data key="weight">$4</data></edge>`+"\n",
			"</graph></graphml>"): "",

		g.text("", "", "", "$1 $2 $4\n", ""):                                                             "list of arcs",
		g.text("", "", "", "$1,$2,$3,$4\n", ""):                                                          "list of arcs",
		g.text("", "", "", "$1\t$2\n", ""):                                                               "list of arcs",
		g.text("", "", "", "v$1 v$2 $4\n", ""):                                                           "list of arcs",
		g.text("$1 $2\n", "", "", "$1 $2 $4\n", ""):                                                      "counts its nodes",
		g.text("No,P,Q,w1,w2\n", "", "", "$5,$1,$2,$3,$4\n", ""):                                         "from and to",
		g.text("", "", "", "$1 $2 {'weight': $4}\n", ""):                                                 "NetworkX",
		g.text("graph [\n", " node [\n id $1\n ]\n", "", " edge [\n source $1\n target $2\n ]\n", "]\n"): "GML",
		g.text("digraph G {\n", "", "", " $1 -> $2 [weight=$4];\n", "}\n"):                               "DOT",
		g.text("*Vertices $1\n", "$1 $1 0.5 0.5\n", "*Arcs\n", "$1 $2 $4\n", ""):                         "Pajek",
		g.text("c graph\np edge $1 $2\n", "", "", "e $1 $2\n", ""):                                       `"edge"`,
		g.text("/* flows */\nmin: ", "", "", "+$4 x$5 ", ";\nc1: x1 + x2 >= 1;\n"):                       "lp_solve",
		g.text("max: ", "", "", "+$4 x$5 ", ";\nx1 + x2 <= 1;\nint x1;\n"):                               "lp_solve",
		g.text("param n := $1;\nparam c :=\n", "", "", "$1 $2 $4\n", ";\nvar x >= 0;\n"):                 "AMPL",
		g.text("NAME : t\nDIMENSION : $1\nNODE_COORD_SECTION\n", "$1 $2 $3\n", "", "", "EOF\n"):          "TSPLIB",
		g.text("[", "", "", "[$1,$2,$4],", "]"):                                                          "JSON array",
		g.text("// export\n{\n\"arcs\": [\n", "", "", "[$1, $2, $4],\n", "]}"):                           "JSON under a comment",
		g.text(`<?xml version="1.0"?><gexf>`, `<node id="$1"/>`, "", "", "</gexf>"):                      "gexf",
	}
}

// Each file meets every reader's test for its own format. It must come out as the graph that it is, or be refused by name.
func TestNoFileIsReadAsSomethingElse(t *testing.T) {
	for seed := range uint64(10) {
		g := randomGraph(seed)
		want := read(t, g.text("p min $1 $2\n", "n $1 $2\n", "", "a $1 $2 0 $3 $4\n", ""))
		for file, refusal := range g.files() {
			for _, saved := range []string{file, "\ufeff" + strings.ReplaceAll(file, "\n", "\r\n")} {
				if refusal == "" {
					readsAs(t, saved, described(want))
				} else {
					refused(t, saved, refusal)
				}
			}
		}
		for _, format := range []Format{MPS, LP} {
			if got := dimacs(t, read(t, written(t, want, format))); got != dimacs(t, want) {
				t.Errorf("seed %d, through %s: got\n%s", seed, format, got)
			}
		}
	}
}

// With a source and a sink, a file may be read that is otherwise refused. It must then have the graph's own arcs.
func TestNoMaximumFlowIsReadAsSomethingElse(t *testing.T) {
	for seed := range uint64(10) {
		g := randomGraph(seed)
		files := g.files()
		files[g.text("%%MatrixMarket matrix coordinate integer general\n$1 $1 $2\n", "", "", "$1 $2 $3\n", "")] = ""
		files[g.text("<NUMBER OF NODES> $1\n<NUMBER OF LINKS> $2\n<END OF METADATA>\n", "", "", "$1 $2 $3 1 $4 ;\n", "")] = ""
		for file, refusal := range files {
			p, _, err := Read(strings.NewReader(file), ForMaxFlow(true))
			if err != nil && refusal != "" {
				continue
			}
			n, isNetwork := p.(*network.Network)
			if !isNetwork || !slices.EqualFunc(g.arcs, n.Tail, func(arc [4]int, tail int32) bool {
				return n.Names == nil && int(tail)+1 == arc[0] || n.Names != nil &&
					strings.Trim(n.Names[tail], "v") == fmt.Sprint(arc[0])
			}) {
				t.Errorf("%.200q: got %v, %v", file, p, err)
			}
		}
	}
}

// The tests for a list of arcs must leave nearly all tall matrices of random costs alone.
func TestATallMatrixIsSeldomTakenForAList(t *testing.T) {
	const trials, mostRefused = 400, 12
	refusals := 0
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 2))
		columns, largest := 3+random.IntN(4), []int{9, 20, 99, 999}[seed%4]
		var file strings.Builder
		for cell := range columns * (columns + 1 + random.IntN(20)) {
			fmt.Fprint(&file, 1+random.IntN(largest), map[bool]string{true: "\n", false: ","}[cell%columns == columns-1])
		}
		if _, _, err := Read(strings.NewReader(file.String())); err != nil {
			refusals++
		}
	}
	t.Log(refusals, "refusals")
	if refusals > mostRefused {
		t.Errorf("%d of %d matrices were refused", refusals, trials)
	}
}
