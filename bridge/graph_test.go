package bridge

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
)

const graphMLFile = `<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="demand" attr.type="long"/>
  <key id="d1" for="edge" attr.name="weight" attr.type="long"><default>7</default></key>
  <key id="d2" for="edge" attr.name="weight" attr.type="double"/>
  <key id="d3" for="edge" attr.name="capacity" attr.type="string"/>
  <key id="d4" for="node" yfiles.type="nodegraphics"/>
  <graph edgedefault="directed">
    <edge source="a" target="b &amp; co"><data key="d2">1.5</data><data key="d3"> 4 </data></edge>
    <node id="a"><data key="d0">-3</data><data key="d4"><shape><label>A</label></shape></data></node>
    <node id="b &amp; co"/>
    <node id="c"><data key="d0">3</data></node>
    <edge source="c" target="b &amp; co" directed="false"><data key="d3">inf</data></edge>
  </graph>
</graphml>`

// osmnxFile has strings for all its values, and both directions of a street.
const osmnxFile = `<graphml><key id="x" for="node" attr.name="x"/><key id="o" for="edge" attr.name="oneway"/>
<key id="l" for="edge" attr.name="length"/><key id="t" for="edge" attr.name="travel_time"/><key id="f" attr.name="from"/>
<graph edgedefault="directed"><node id="41"><data key="x">-1.5</data></node><node id="52"/>
<edge source="41" target="52" id="0"><data key="o">False</data><data key="l">80.5</data><data key="t">6</data></edge>
<edge source="52" target="41" id="0"><data key="o">False</data><data key="l">80.5</data><data key="t">nan</data>
<data key="f">52</data></edge></graph></graphml>`

func TestGraphML(t *testing.T) {
	readsAs(t, graphMLFile, "a=3 c=-3 a>b & co:1.5/4 c>b & co:7")
	solvesTo(t, graphMLFile, 25.5, config.Options{})
	readsAs(t, osmnxFile, "41=1 52=-1 41>52:80.5 52>41:80.5", nodes("node,supply\n41,1\n52,-1\n"))
	refused(t, osmnxFile, `line 5: the cost is "nan"`, WithColumns("travel_time=cost"))
	readsAs(t, strings.NewReplacer("utf-8", "ISO-8859-1", `"c"`, "\"\xe9\"").Replace(graphMLFile),
		"a=3 é=-3 a>b & co:1.5/4 é>b & co:7")
	for change, want := range map[[2]string]string{
		{"</graph>\n</graphml>", ""}:            "cut short",
		{"1.5", ""}:                             `line 9: the cost is "null"`,
		{`key="d2"`, `key="d9"`}:                `line 9: the key "d9" is not declared`,
		{`key="d3"> 4`, `key="d1">4`}:           `"weight" is repeated`,
		{`id="c"`, `id="a"`}:                    `line 12: the id "a" is repeated`,
		{"</graph>", "</graph><graph/>"}:        "second graph",
		{"</graph>", "<hyperedge/></graph>"}:    "hyperedge",
		{"<graphml ", "<gexf "}:                 `"gexf"`,
		{"<label>", strings.Repeat("<i>", 1e4)}: "limits.nesting",
	} {
		refused(t, strings.Replace(graphMLFile, change[0], change[1], 1), want)
	}
}

func TestAnEntityIsNeverExpandedOrFetched(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	url := "http://" + listener.Addr().String() + "/graphml.dtd"
	whole := book(t, sheets{"Lanes": laneRows}, nil)
	for doctype, want := range map[string]string{
		`<!DOCTYPE d [<!ENTITY e "1">]>`:                        "declares an entity",
		`<!DOCTYPE d [<!ENTITY e SYSTEM "` + url + `">]>`:       "declares an entity",
		`<!DOCTYPE d [<!ENTITY % p SYSTEM "` + url + `"> %p;]>`: "declares an entity",
		`<!DOCTYPE d SYSTEM "` + url + `">`:                     "invalid character entity &e;",
	} {
		refused(t, strings.NewReplacer("<graphml ", doctype+"<graphml ", "1.5", "&e;").Replace(graphMLFile), want)
		refused(t, withSheet(t, whole, doctype+"<worksheet><sheetData><row><c><v>&e;</v></c></row></sheetData></worksheet>"),
			want)
	}
	read(t, strings.Replace(graphMLFile, "<graphml ", `<!DOCTYPE graphml SYSTEM "`+url+`"><graphml `, 1))

	// Connections are accepted in order, so this one is first only if no reader made another.
	own, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer own.Close()
	first, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	if first.RemoteAddr().String() != own.LocalAddr().String() {
		t.Error("a reader opened the address in a file")
	}
}

const lgfFile = `# from LEMON
@nodes
coords label supply
(1,2)  a     3
(2,2)  "b \"x\"" 0
(3,2)  c     -3
@arcs
		label	cap	low	cost
a	"b \"x\""	0	4	0	1.5
"b \"x\""	c	1	9	1	2
@attributes
caption "A test"
`

func TestLGF(t *testing.T) {
	readsAs(t, lgfFile, `a=3 c=-3 a>b "x":1.5/4 b "x">c:2/9`)
	const pipes = "@nodes\nlabel\n0\n1\n2\n@edges\n label capacity\n1 0 0 5\n2 1 1 3\n@attributes\nsource 0\ntarget 2\n"
	solvesTo(t, pipes, 3, config.Options{})
	solvesTo(t, pipes, 5, config.Options{Source: "0", Sink: "1"})
	for change, want := range map[[2]string]string{
		{"c\t1\t9", "d\t1\t9"}: `line 10: there is no node with the label "d"`,
		{"\t1.5", ""}:          "line 9: an arc needs",
		{"1.5", "dear"}:        "line 9: the cost",
		{"@arcs", "@paths"}:    "no section @arcs",
		{`x\"" 0`, `x 0`}:      "never closed",
	} {
		refused(t, strings.Replace(lgfFile, change[0], change[1], 1), want)
	}
}

// In tntpFile the zones are 1 to 3, and the wide and quick way from 4 to 5 leads through zone 3.
const tntpFile = `<NUMBER OF ZONES> 3
<NUMBER OF NODES> 5
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 5
<ORIGINAL HEADER>~ Init node, to, from
<END OF METADATA>

~ 	Init node 	Term node 	Capacity 	Length 	Free Flow Time 	B	Power	;
	1	4	90	1	0	0.15	4	;
	4	3	90	1	1	0.15	4	;
	3	5	90	1	1	0.15	4	;
	4	5	20	3	7.5	0.15	4;
	5	2	90	1	0	0.15	4	;
`

func TestTNTP(t *testing.T) {
	ends, trip := config.Options{Source: "1", Sink: "2"}, "node,supply\n1,2\n2,-2\n"
	solvesTo(t, tntpFile, 20, ends)
	solvesTo(t, strings.Replace(tntpFile, "THRU NODE> 4", "THRU NODE> 1", 1), 90, ends)
	solvesTo(t, tntpFile, 15, config.Options{}, nodes(trip))
	solvesTo(t, tntpFile, 10, config.Options{Columns: "length=cost"}, nodes(trip))
	refused(t, tntpFile, "needs its source and sink", ForMaxFlow(true))
	refused(t, strings.Replace(tntpFile, "LINKS> 5", "LINKS> 6", 1), "ends after 5 links, but declares 6")
	refused(t, strings.Replace(tntpFile, "\t5\t2\t", "\t6\t2\t", 1), "line 13: the link joins")
	refused(t, "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n 2 : 5;\n", "not a table of trips")
}

const roadsFile = "c lengths\np sp 3 3\na 1 2 4\na 2 3 5\na 1 3 10\n"

func TestShortestPathFiles(t *testing.T) {
	solvesTo(t, roadsFile, 22, config.Options{}, nodes("node,supply\n1,3\n2,-1\n3,-2\n"))
	refused(t, roadsFile, "no capacities", ForMaxFlow(true))
	refused(t, "p sp 2 1\na 1 2 0 5 4\n", "must have the 4")
}

const marketFile = "%%MatrixMarket matrix coordinate real general\n% a comment\n3 3 4\n1 2 5\n2 3 3.0e0\n3 1 2\n1 3 1\n"

func TestMatrixMarket(t *testing.T) {
	ends := config.Options{Source: "1", Sink: "3"}
	solvesTo(t, marketFile, 4, ends)
	solvesTo(t, marketFile, 10, config.Options{})
	solvesTo(t, marketFile, 2, config.Options{}, nodes("node,supply\n1,2\n3,-2\n"))
	const banner = "%%MatrixMarket matrix "
	solvesTo(t, banner+"coordinate integer symmetric\n3 3 2\n2 1 5\n3 2 4\n", 4, ends)
	solvesTo(t, banner+"coordinate pattern general\n3 3 3\n1 2\n2 3\n1 3\n", 2, ends)
	const sides = "1=1 2=1 3=-1 4=-1 "
	readsAs(t, banner+"array real general\n2 2\n1\n2\ninf\n4\n", sides+"1>3:1 2>3:2 2>4:4")
	readsAs(t, banner+"array real symmetric\n2 2\n1\n2\n4\n", sides+"1>3:1 1>4:2 2>3:2 2>4:4")
	readsAs(t, banner+"array real skew-symmetric\n2 2\n2\n", sides+"1>3:0 1>4:-2 2>3:2 2>4:0")
	for change, want := range map[[2]string]string{
		{"real", "complex"}:  "real numbers",
		{"3 3 4", "3 3 5"}:   "ends after 4 entries",
		{"3 3 4", "3 3 3"}:   "line 7: the file has more entries",
		{"3 1 2", "4 1 2"}:   `line 6: there is no row "4"`,
		{"3 1 2", "1 2 2"}:   "second entry",
		{"3 1 2", "3 1 nan"}: "line 6",
	} {
		refused(t, strings.Replace(marketFile, change[0], change[1], 1), want)
	}
}

func TestNullAndNaNInJSON(t *testing.T) {
	graph := func(node, edge string) string {
		return fmt.Sprintf(`{"directed": true, "nodes": [{"id": "a", "demand": -1}, {"id": "b", "demand": 1}, {"id": "c", %s}],
			"edges": [{"source": "a", "target": "b", %s}]}`, node, edge)
	}
	readsAs(t, graph(`"x": NaN`, `"weight": 2, "speed": NaN, "tags": [NaN, -Infinity]`), "a=1 b=-1 a>b:2")
	warned(t, graph(`"demand": NaN`, `"weight": 2`), `the demand "NaN" is read as 0`)
	warned(t, graph(`"x": 1`, `"weight": 2, "capacity": NaN`), "read as no limit")
	readsAs(t, graph(`"x": 1`, `"cost": 2`), "a=1 b=-1 a>b:2")
	readsAs(t, graph(`"capacity": 0`, `"weight": 2, "cost": 9, "capacity": 3, "max": 0`), "a=1 b=-1 a>b:2/3")
	for file, want := range map[string]string{
		graph(`"x": 1`, `"weight": null`): `edges: item 1: the cost is "null"`,
		graph(`"x": 1`, `"weight": NaN`):  `the cost is "NaN"`,
		strings.Replace(graph(`"x": 1`, `"weight": 1`), `"target": "b"`, `"target": NaN`, 1): "needs a source and a target",
		`{"variables": [{"name": "x", "cost": null}]}`:                                       "is null",
		`{"variables": [{"name": "x"}], "constraints": [{"linear": {"x": null}}]}`:           "is null",
		`{"arcs": [{"from": 1, "to": 2, "cost": 1, "capacity": NaN}]}`:                       "NaN",
	} {
		refused(t, file, want)
	}
}

func FuzzGraphML(f *testing.F) { fuzzRead(f, graphMLFile, osmnxFile) }

// FuzzGraphText covers the graphs that are lines of text.
func FuzzGraphText(f *testing.F) {
	fuzzRead(f, lgfFile, tntpFile, marketFile, roadsFile, "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n4\n",
		"@nodes\nlabel\n0\n1\n@edges\n capacity\n1 0 5\n@attributes\nsource 0\ntarget 1\n")
}
