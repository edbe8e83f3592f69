package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/flowd-engine/flowd/config"
)

// isLegible checks the contrast of every text, light and dark, and that the page fits a phone.
func (p page) isLegible() {
	p.t.Helper()
	p.resize(360)
	p.until(`innerWidth === 360 && document.documentElement.scrollWidth <= innerWidth`)
	for _, scheme := range []string{"dark", "light"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
		faint := must(chromedp.Run(p.ctx, chromedp.Evaluate[[]string](string(must(os.ReadFile("testdata/contrast.js"))))))
		if len(faint) > 0 {
			p.t.Errorf("in %s colours, these are too faint: %q", scheme, faint)
		}
	}
	p.resize(1280)
}

func TestAPlannersReportInABrowser(t *testing.T) {
	t.Parallel()
	p, path := page{t, browser(t)}, filepath.Join(t.TempDir(), "report.html")
	lanes := "from;to;cost;supply;Distance\nKöln;;;100000000;\nC624;;;-100000000;\n" +
		"Köln;Distribution Centre North;6,000000000000001;;9,5\nKöln;Distribution Centre South;7;;-3\n" +
		"Distribution Centre North;P850;1;;1.200,25\nDistribution Centre South;P850;1;;9,25\nP850;C624;1;;80\nC624;P850;1;;\n"
	flowd(t, "", "solve", written(t, "lanes.csv", lanes), "-o", path).expect(t, 0)
	p.open("file://" + path)
	p.until(`document.querySelectorAll('.node').length === 5`)
	p.isLegible()
	for _, text := range p.texts("main :not(:has(*))") {
		if strings.Contains(text, "000000001") || strings.Contains(text, "e8") {
			t.Errorf("a number is hard to read: %s", text)
		}
	}
	p.resize(360)
	p.until(`[...document.querySelectorAll('.node text')].some((text) => text.textContent.includes('…'))`)
	labels := p.texts(".node text:not(.detail)")
	if len(slices.Compact(slices.Sorted(slices.Values(labels)))) != len(labels) {
		t.Errorf("the labels are %q", labels)
	}
	// A tab in the background gets no events of focus.
	must(chromedp.Call(p.ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}))
	p.until(`[...document.querySelectorAll('.node')].some((node) =>
		(node.focus(), document.querySelector('.pointed').textContent === 'Distribution Centre South'))`)

	p.press(`[data-table=Lanes] th:last-child button`)
	if got := strings.Join(p.texts(`[data-table=Lanes] td:last-child`), " "); got != "1.200,25 80 9,5 9,25 -3 " {
		t.Errorf("sorted by distance, the lanes are %s", got)
	}
	for search, want := range map[string]int{"koln": 2, "P850 → C624": 1, "-> p850": 3, "south KÖLN": 1} {
		p.typeIn(`[data-table=Lanes] input`, search)
		p.shows(fmt.Sprintf("Showing %d of %[1]d matching rows.", want))
	}

	flowd(t, small, "solve", "-", "-o", path).expect(t, 0)
	p.open("file://" + path)
	p.until(`dispatchEvent(new Event('beforeprint')) && document.querySelectorAll('[data-table=Lanes] tbody tr').length === 2000`)
	p.until(`dispatchEvent(new Event('afterprint')) && document.querySelectorAll('[data-table=Lanes] tbody tr').length === 20`)

	flowd(t, "", "solve", "../examples/products.csv", "-o", path).expect(t, 0)
	p.open("file://" + path)
	p.shows("Total cost, by commodity")
	p.until(`[...document.querySelectorAll('.bars i')].every((bar) => bar.offsetWidth > 0)`)

	const workbook = "../examples/brewery.xlsx"
	flowd(t, "", "solve", workbook, "--balance", "supply-limit", "--scenarios", workbook, "-o", path).expect(t, 0)
	p.open("file://" + path)
	p.shows("Change in the objective, by scenario")
	p.shows("Production, by period")
	p.isLegible()
}

func TestAnOperatorsDashboardBehindALogin(t *testing.T) {
	t.Parallel()
	p, d := page{t, browser(t)}, start(t, "HTTP_USER=me", "HTTP_PASSWORD=w3b")
	_, c := connect(t, d.nats)
	server := []string{"--server", d.nats}
	flowd(t, "", append([]string{"submit", "--wait", "--id", "oldest", "../examples/shipping.min"}, server...)...).expect(t, 0)
	for i := range 200 {
		submit(t, c, fmt.Sprint("filler", i), "p min 1 0\n", config.Options{})
	}
	for id, method := range map[string]string{"restarted": config.MethodAltstep, "classic": config.MethodAltstepClassic} {
		must(c.Wait(patient(t), submit(t, c, id, small, config.Options{Method: method, MaxIterations: 200}), nil))
	}
	flowd(t, "", append([]string{"submit", written(t, "typo.min", "p min 2 1\na 1 9 0 1 1\n")}, server...)...).expect(t, 2)
	flowd(t, "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 1\n", append([]string{"model", "open", "plan", "-"}, server...)...).expect(t, 0)
	flowd(t, `{"edits": [{"arc": 1, "capacity": 2}]}`, append([]string{"model", "edit", "plan"}, server...)...)

	p.open(strings.Replace(d.http, "://", "://me:w3b@", 1))
	p.shows("typo.min")
	p.shows("line 2")
	p.shows("There are older jobs.")
	p.press("#older")
	p.press(`a[href="#oldest"]`)
	p.shows("Worth widening")
	p.until(`document.querySelector('[data-table=Lanes] th').textContent === 'from'`)
	p.isLegible()
	p.typeIn("#search", "SHIPPING.min")
	p.until(`document.querySelectorAll('#jobs li').length === 1 && document.querySelector('#jobs b').textContent === 'oldest'`)

	p.typeIn("#search", "")
	p.press(`a[href="#restarted"]`)
	p.press(`a[href="#compare/restarted/classic"]`)
	p.press(`a[href$="?iterations"]`)
	p.until(`document.querySelector('.chart')?.ariaLabel.includes('iterations') &&
		[...document.querySelectorAll('polyline')].filter((line) => line.points.length > 3).length === 2`)

	p.press(`a[href="#model/plan"]`)
	p.shows("Versions")
	latest := p.texts(`[data-table=Versions] tbody tr:first-child td`)
	if latest[0] != "1" || latest[2] != "infeasible" || latest[6] == "" {
		t.Errorf("the latest version is %q", latest)
	}
	p.isLegible()
}

func TestTheDashboardOfAClusterThatLosesADaemon(t *testing.T) {
	t.Parallel()
	url, daemons := startNATS(t).ClientURL(), map[string]*daemon{}
	for _, name := range []string{"a", "b"} {
		daemons[name] = start(t, "NAME="+name, "NATS_URL="+url, "JOBS_LEASE=12s")
	}
	conn, c := connect(t, url)
	p, progress, options := page{t, browser(t)}, subscribe(conn, "flow.job.*.progress"), endless
	options.Workers, options.Shards = 2, 2
	submit(t, c, "shared", medium, options)
	iterating(t, progress, 1)
	owner := must(c.Status(patient(t), "shared")).Worker
	other := map[string]string{"a": "b", "b": "a"}[owner]

	p.open(daemons[other].http + "/#shared")
	const messages = `document.querySelector('.actors tbody tr:nth-child(2) td:nth-child(5)')?.textContent`
	p.until(`!!(window.first = ` + messages + `)`)
	p.until(messages + ` !== window.first`)
	must(0, daemons[owner].cmd.Process.Signal(syscall.SIGSTOP))
	p.shows(owner + " has hung or is lost")
	p.until(`document.querySelector('#jobs .badge').textContent === 'silent'`)
	p.until(`document.querySelector('main .badge').textContent === 'running' &&
		document.querySelector('main header').textContent.includes('on ` + other + `')`)
}

func TestADashboardThatCannotReachTheStoreSaysWhyAndNothingElse(t *testing.T) {
	t.Parallel()
	server := startNATS(t)
	p, d := page{t, browser(t)}, start(t, "NATS_URL="+server.ClientURL())
	server.stop()
	p.open(d.http + "/#job")
	p.shows("NATS does not answer")
	shown := must(chromedp.Run(p.ctx, chromedp.Evaluate[string](`document.body.innerText`)))
	if strings.Contains(shown, "0 running") || strings.Contains(shown, "Workers") {
		t.Errorf("the page shows %q", shown)
	}
}
