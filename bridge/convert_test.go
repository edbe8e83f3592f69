package bridge

import (
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func written(t *testing.T, p network.Problem, format Format) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, p, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestNetworksLoseNothingInAnyFormat(t *testing.T) {
	names := []string{"New York", "=SUM(A1)", `"Köln", <b>`, "'-x", "R1", "7", "c", "two\nlines"}
	for seed := range uint64(100) {
		n := sample.Network(seed, sample.Shape{Nodes: len(names), CostDigits: 6, FlowDigits: 6, Places: 3})
		if seed%2 == 0 {
			n.Names = names[:n.Nodes()]
		}
		want := written(t, n, JSON)
		for _, format := range []Format{DIMACS, CSV, JSON, MPS, LP} {
			file := written(t, n, format)
			if got := written(t, read(t, written(t, read(t, file), DIMACS)), JSON); got != want {
				t.Fatalf("through %s:\n%s\n%s\nwas\n%s", format, file, got, want)
			}
			if format == CSV && strings.Contains(file, "\n=") {
				t.Fatalf("a spreadsheet would run %s", file)
			}
		}
	}
}

func TestProgramsLoseNothing(t *testing.T) {
	want := read(t, strings.Replace(fixedMPS, "ENDATA", "QUADOBJ\n    COL A     COL A               -3\nENDATA", 1))
	for _, format := range []Format{MPS, JSON} {
		if got := read(t, written(t, want, format)); !reflect.DeepEqual(got, want) {
			t.Errorf("through %s: %+v", format, got)
		}
	}
	if err := Write(new(strings.Builder), want, CSV); err == nil || !strings.Contains(err.Error(), "no network") {
		t.Errorf("got %v", err)
	}
}

const cleanTable = "from,to,cost,capacity,lower,supply\nKöln,,,,,1200\nNew York,,,,,-1200\nKöln,New York,2.5,1500,0,\n"

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, saved := range []string{
		"sep=;\r\nPlan, March;;\r\n\r\nSource;Target;Weight (€);Cap;Supply\r\n" +
			"K\xf6ln;;;;1.200\r\n;;;;\r\n New York ;;;;-1 200\r\nK\xf6ln;New York;2,50;1'500;\r\n",
		"Cost\tFROM\tTO\tdemand\tcapacity\tnote\n\tKöln\t\t-1,200.0\n\tNew York\t\t+12e2\n" +
			"2.5\t\"Köln\"\t\"New York\"\t\t1,500\t\"a \"\"long\"\"\nnote\"\n",
		"from,to,cost,capacity,supply\nKöln,,,,\"1,200\"\nNew York,,,,\u22121200\nKöln,New York,2.500,1500,0",
		`{"arcs": [{"from": "Köln", "to": "New York", "cost": 25e-1, "capacity": 1500}], ` +
			`"nodes": [{"name": "Köln", "supply": 1200}, {"name": "New York", "supply": -1200}]}`,
	} {
		if got := written(t, read(t, saved), CSV); got != cleanTable {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
}

func TestBadTablesAndJSONNameThePlaceAndTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"from,to\na,b\n":                                   "no column cost",
		"from,to,cost,unit cost\n":                         "both mean cost",
		"from,to,cost\na,b,\n":                             "line 2: the cost is missing",
		"from,to,cost\na,,5\n":                             "line 2: the row has a cost but no to",
		"from,to,cost\na,b,5%\n":                           "line 2: the cost",
		"from,to,cost\na,b,\"1,23,4\"\n":                   "line 2: the cost",
		"from,to,cost,supply\na,b,1,5\n":                   "line 2: an arc's row has a supply",
		"from;to;cost\na;b;1.250\n":                        "decimal mark or a thousands separator",
		"from,to,cost,quadratic\na,b,1,-1\n":               `arc 1 ("a" to "b") is not convex`,
		"from,to,cost,breaks\na,b,3,5:2\n":                 "falls from 3 to 2",
		"{\"arcs\": [\n{\"from\": 1, \"cots\": 2}]}":       `line 2: arcs: item 1: unknown field "cots"`,
		"{\"arcs\": [\n{\"from\": 1,\n":                    "line 2: unexpected end",
		`{"arcs": [], "arcs": []}`:                         "repeated",
		`{"arcs": [{"from": "a", "to": "b"}]}`:             "arcs: item 1: it needs",
		`{"arcs": [{"from": 1, "to": 2, "cost": "five"}]}`: "item 1",
		`{}`: "either nodes and arcs",
		`{"variables": [{"name": "x"}], "constraints": [{"upper": 1, "quadratic": {"x": -1}}]}`: "not convex",
	} {
		refused(t, file, want)
	}
}

func TestOnlyFloatRoundingIsAbsorbed(t *testing.T) {
	for third, balanced := range map[string]bool{"0.3333333333333333": true, "0.33333333333333337": true, "0.3333": false} {
		p, warnings, _ := Read(strings.NewReader(strings.ReplaceAll("p min 4 0\nn 1 1\nn 2 -T\nn 3 -T\nn 4 -T\n", "T", third)))
		if sum := p.(*network.Network).Supply.Sum(); sum.Sign() == 0 != balanced || len(warnings) == 1 != balanced {
			t.Errorf("%s: the sum is %v, with the warnings %q", third, sum, warnings)
		}
	}
}

// FuzzTable covers tables of arcs and decision processes.
func FuzzTable(f *testing.F) {
	fuzzRead(f, cleanTable, "from;to;cost;breaks\n\"a\"\"\";b;1.000,5;2:2000\n",
		mdpHeader+"1,1,2,0.5,\"1,000.5\"\n2,1,1,1,-3\n",
		"state,action,next,p,cost,done\n1,1,2,0.5,1,0\n1,go,end,0.5,inf,1\n1,1,,0.5,1,1\n")
}

func FuzzJSON(f *testing.F) {
	fuzzRead(f, `{"nodes":[{"name":"a","supply":1}],"arcs":[{"from":"a","to":2,"cost":1,"breaks":[{"from":1,"cost":2}]}],`+
		`"budgets":[{"limit":1,"terms":[{"arc":1}]}]}`,
		`{"sense":"max","variables":[{"name":"x","lower":null}],"constraints":[{"upper":1,"linear":{"x":1}}]}`, nodeLinkFile)
}

func TestNamesAreNeitherMergedNorSplitInSilence(t *testing.T) {
	for rows, want := range map[string]struct {
		nodes   int
		warning string
	}{
		"caf\u00e9,b,1\nb,cafe\u0301,1": {2, ""},
		"\x81,\x8d,1\n\x8d,\x81,1":      {2, "UTF-8"},
		"a,b,1\nb,a,1\nb,A,1":           {3, "only in case"},
		"a,b,1\nb,a,1\nb,a.,1":          {3, `"a." appears only once`},
	} {
		p, warnings, _ := Read(strings.NewReader("from,to,cost\n" + rows))
		got, nodes := strings.Join(warnings, ""), p.(*network.Network).Nodes()
		if nodes != want.nodes || !strings.Contains(got, want.warning) || want.warning == "" && got != "" {
			t.Errorf("%q: the nodes are %q, with the warnings %q", rows, p.(*network.Network).Names, warnings)
		}
	}
	n := read(t, `{"arcs":[{"from":1,"to":2,"cost":1}],"budgets":[{"limit":1,"terms":[{"arc":1.0}]}]}`).(*network.Network)
	if n.Budgets[0].Terms[0].Index != 0 {
		t.Errorf("got %+v", n.Budgets)
	}
}
