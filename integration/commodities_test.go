//go:build unix

package integration

import (
	"archive/zip"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

const products, roads, trips = "../examples/products.csv", "../examples/roads.csv", "../examples/trips.csv"

func TestCommoditiesResumeAfterTheirDaemonIsKilled(t *testing.T) {
	t.Parallel()
	file := flowd(t, "", "gen", "products").expect(t, 0).stdout
	url := startNATS(t).ClientURL()
	settings := []string{"NATS_URL=" + url, "JOBS_LEASE=2s", "JOBS_CHECKPOINT=20ms"}
	first := start(t, settings...)
	_, c := connect(t, url)
	// Each step crosses NATS, so the solve lasts well beyond its first checkpoint.
	submit(t, c, "j", file, config.Options{Method: config.MethodAltstep, Transport: config.TransportNATS, Shards: 3})
	first.await("checkpoint stored")
	first.stop(syscall.SIGKILL)

	start(t, settings...)
	r := must(c.Wait(patient(t), "j", nil))
	err := network.Check(parsed(file), r)
	if err != nil || r.Status != network.StatusOptimal || r.ResumedFrom == 0 || r.Iterations <= r.ResumedFrom {
		t.Errorf("%+v: %v", r.WithoutVectors(), err)
	}
}

func TestCommoditiesTravelOverNATS(t *testing.T) {
	t.Parallel()
	out := flowd(t, "", "solve", products, "--json", "--solution",
		"--method", "altstep", "--transport", "nats", "--grain", "element")
	r := decoded[network.Result]([]byte(out.expect(t, 0).stdout))
	if err := network.Check(parsed(string(must(os.ReadFile(products)))), r); err != nil || r.Iterations == 0 {
		t.Errorf("%+v: %v", r.WithoutVectors(), err)
	}

	d, result := start(t), filepath.Join(t.TempDir(), "result.json")
	flowd(t, "", "submit", products, "--server", d.nats, "--wait").expect(t, 0, "Ale: delivers 50 at a cost of 200")
	flowd(t, "", "submit", roads, "--nodes", trips, "--congestion", "system", "--server", d.nats, "--wait", "-o", result).
		expect(t, 0)
	flowd(t, "", "check", roads, "--nodes", trips, result).expect(t, 0, "with congestion system")
}

func TestADaemonCountsTheCommoditiesOfAJob(t *testing.T) {
	t.Parallel()
	d := start(t, "JOBS_MEMORY=64MB")
	// The file is small, but each of its commodities has a flow on each arc.
	m := parsed(flowd(t, "", "gen", "trips", "--size", "30", "--trips", "600").stdout).(*network.Multiflow)
	m.Arcs = append(m.Arcs, network.SharedArc{Head: 1, Cost: 1000, Yield: 0.5})
	flowd(t, asJSON(m), "submit", "-", "--server", d.nats, "--wait").expect(t, 2, "memory")
	m.Trips = m.Trips[:2]
	flowd(t, asJSON(m), "submit", "-", "--server", d.nats, "--wait").expect(t, 0, "optimal")
}

func asJSON(m *network.Multiflow) string {
	var file strings.Builder
	must(0, bridge.Write(&file, m, bridge.JSON))
	return file.String()
}

func TestAPlanShowsCommoditiesAndTrips(t *testing.T) {
	t.Parallel()
	flowd(t, "", "solve", products, "--solution").expect(t, 0,
		"commodity,,,Lager,,40,150", "flow,Depot,Ripon,Ale,5,", "lane,Brewery,Depot,,60,,120,,60,0,2", "supply,York,,Ale,")
	flowd(t, "", "solve", roads, "--nodes", trips, "--congestion", "equilibrium", "--solution").expect(t, 0,
		"lane,Village,Bridge,,600,,5027.8125,,800,8,8.3796875,", "trip,Village,Centre,,,,,,,,15.128")

	dir := t.TempDir()
	report, workbook := filepath.Join(dir, "plan.html"), filepath.Join(dir, "plan.xlsx")
	flowd(t, "", "solve", products, "-o", report).expect(t, 0)
	flowd(t, "", "solve", products, "-o", workbook).expect(t, 0)
	page := string(must(os.ReadFile(report)))
	if !strings.Contains(page, "Lager: delivers 40") || !strings.Contains(page, "Flows") {
		t.Error("the report does not show the commodities")
	}
	archive := must(zip.OpenReader(workbook))
	defer archive.Close()
	sheets := string(must(fs.ReadFile(archive, "xl/workbook.xml")))
	for _, name := range []string{"Commodities", "Flows", "Lanes", "Supplies"} {
		if !strings.Contains(sheets, name) {
			t.Errorf("the workbook has no sheet %s", name)
		}
	}
}

func TestCommoditiesWithNoPlanAreNamed(t *testing.T) {
	t.Parallel()
	const crowded = "from,to,product,cost,capacity,supply\nA,B,,1,5,\nA,,Ale,,,4\nB,,Ale,,,-4\nA,,Lager,,,3\nB,,Lager,,,-3\n"
	flowd(t, crowded, "solve", "-").expect(t, 3, `"Ale" and "Lager"`, `"A" to "B"`)
	flowd(t, "origin,destination,amount\nCentre,Suburb,5\n", "solve", roads, "--nodes", "-").
		expect(t, 3, `from "Centre" to "Suburb" has no path`)
}
