package integration

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/network"
)

// expected is a row of a folder's expected.tsv. The files are model-written.
type expected struct {
	path, status               string
	objective, cost, tolerance float64
	flags, nodes               []string
}

func expectedIn(folder string) (rows []expected) {
	folder = filepath.Join("testdata", folder)
	table := csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(folder, "expected.tsv"))))))
	table.Comma = '\t'
	for _, cells := range must(table.ReadAll())[1:] {
		row := expected{path: filepath.Join(folder, cells[0]), status: cells[1]}
		for i, number := range []*float64{&row.objective, &row.cost, &row.tolerance} {
			*number, _ = strconv.ParseFloat(cells[2+i], 64) // A dash is 0.
		}
		if file, found := strings.CutPrefix(cells[5], "--nodes "); found {
			row.nodes = []string{"--nodes", filepath.Join(folder, file)}
		} else if cells[5] != "-" {
			row.flags = strings.Fields(cells[5])
		}
		rows = append(rows, row)
	}
	return rows
}

// run runs a command on the row's file, compares the result, and has flowd check verify it.
func (e expected) run(t *testing.T, command ...string) {
	t.Helper()
	args := append(append(append(command, e.path, "--json", "--solution"), e.flags...), e.nodes...)
	out := flowd(t, "", args...).expect(t, map[string]int{"infeasible": 3}[e.status])
	r := decoded[network.Result]([]byte(out.stdout))
	near := func(got *network.Decimal, want float64) bool {
		return got == nil && want == 0 || got != nil && math.Abs(got.Float64()-want) <= e.tolerance*(1+math.Abs(want))
	}
	if string(r.Status) != e.status || !near(r.Objective, e.objective) || !near(r.Cost, e.cost) {
		t.Errorf("%s: %s %v at the cost %v, want %+v", e.path, r.Status, r.Objective, r.Cost, e)
	}
	flowd(t, out.stdout, append([]string{"check", e.path, "-"}, e.nodes...)...).expect(t, 0, "holds")
}

func TestPlannersAndReportedFiles(t *testing.T) {
	t.Parallel()
	for _, row := range append(expectedIn("planner"), expectedIn("reported")...) {
		row.run(t, "solve")
	}
}

func TestPlannersFilesThroughADaemon(t *testing.T) {
	t.Parallel()
	url := start(t).nats
	for _, row := range expectedIn("planner") {
		row.run(t, "submit", "--wait", "--server", url)
	}
	const pipes = "from,to,capacity\n\"Portland, OR\",hub,3\nhub,Salem,4\nhub,town,9\n"
	flowd(t, pipes, "submit", "-", "--wait", "--server", url, "--undirected", "--source=Portland, OR", "--source=Salem",
		"--sink=town").
		expect(t, 0, "objective  7", "Salem → hub, full at 4")

	conn, c := connect(t, url)
	objects := must(must(jetstream.New(conn)).ObjectStore(patient(t), "flow-objects"))
	must(objects.PutString(patient(t), "sites", "node,supply\na,2\nb,-2\n"))
	msg := &nats.Msg{Subject: "flow.submit", Data: []byte("from,to,cost\na,b,3\n"), Header: nats.Header{
		"Flow-Nodes-Object": {"sites"}, "Flow-Maximize": {"true"}, "Nats-Msg-Id": {"raw"},
	}}
	must(conn.RequestMsgWithContext(patient(t), msg))
	if r := must(c.Wait(patient(t), "raw", nil)); r.Objective.String() != "6" || !r.Maximize {
		t.Errorf("got %+v", r)
	}
	must(objects.PutString(patient(t), "sites", "node,supply\na,1\nb,-1\n"))
	if reply := must(conn.RequestMsgWithContext(patient(t), msg)); !strings.Contains(string(reply.Data), "conflict") {
		t.Errorf("other nodes under the same id: %s", reply.Data)
	}
}

func TestAPlanAndItsSummary(t *testing.T) {
	const lanes, sites = "../examples/lanes.csv", "../examples/sites.csv"
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	flowd(t, "", "solve", lanes, "--nodes", sites, "-o", path).
		expect(t, 0, "objective  570", "widen      through Depot, full at 80: saves 1.75 for each unit more")
	book := must(excelize.OpenFile(path))
	defer book.Close()
	rows := must(book.GetRows("Lanes"))
	if got := strings.Join(rows[0], ","); len(rows) != 7 ||
		got != "from,to,flow,capacity,slack,cost,reduced_cost,total_cost,Carrier" {
		t.Errorf("got %q", rows)
	}
	tight := written(t, "sites.csv", "site,supply,demand\nLeeds,5,\nYork,,5\n")
	flowd(t, "from,to,cost,capacity,Preis €\nLeeds,York,1,3,x\n", "solve", "-", "--nodes", tight).
		expect(t, 3, "cut        Leeds → York, full at 3", "at least 2 more", `"Preis €"`)
	flowd(t, "", "solve", lanes, "--nodes", tight, "-o", tight).expect(t, 2, "would be overwritten")
}
