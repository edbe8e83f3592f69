package integration

import (
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

var screenshots = flag.String("screenshots", "", "save the manual's pictures in this folder")

func browser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(tool(t, "chromium")),
		chromedp.WindowSize(1280, 760), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopBrowser := chromedp.NewExecAllocator(patient(t), options...)
	ctx, stopTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { stopTab(); stopBrowser() })
	return ctx
}

// tool skips a test that needs a program which is not installed. .ci/run installs them all.
func tool(t *testing.T, name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skip("there is no", name, "on the PATH")
	}
	return path
}

// hostileNames would each run a script, fetch a file or break the page, if they were ever taken for markup.
var hostileNames = []string{
	"<img src=x onerror=alert(1)>", "</script><script>alert(2)</script>", `"><svg onload='alert(3)'>`,
	"<!--<script>", "{{.Script}} ${alert(4)} &amp;", "__proto__", "Zürich € 東京", strings.Repeat("W", 300),
}

// hostileTable is a chain through the hostile names. Its lanes cost 8, 9, 10 and so on, and carry a note that is hostile too.
func hostileTable() string {
	rows := [][]string{
		{"from", "to", "cost", "supply", hostileNames[1]},
		{hostileNames[0], "", "", "2", ""}, {hostileNames[len(hostileNames)-1], "", "", "-2", ""},
	}
	for i, name := range hostileNames[1:] {
		rows = append(rows, []string{hostileNames[i], name, strconv.Itoa(8 + i), "", name})
	}
	var table strings.Builder
	must(0, csv.NewWriter(&table).WriteAll(rows))
	return table.String()
}

// page is a browser's tab.
type page struct {
	t   *testing.T
	ctx context.Context
}

func (p page) open(url string) { must(0, chromedp.Do(p.ctx, chromedp.Navigate(url))) }

func (p page) resize(width int64) { must(0, chromedp.Do(p.ctx, chromedp.EmulateViewport(width, 800))) }

func (p page) click(selector string) {
	must(0, chromedp.Do(p.ctx, chromedp.Click(chromedp.CSS(selector))))
}

// press follows a link as a keyboard would. Unlike a click, it cannot miss one that is drawn anew meanwhile.
func (p page) press(selector string) {
	p.t.Helper()
	p.until(`((link) => (link?.focus(), link?.click(), !!link))(document.querySelector(` + strconv.Quote(selector) + `))`)
}

func (p page) typeIn(selector, text string) {
	p.until(`((box) => (box.value = ` + strconv.Quote(text) + `, box.dispatchEvent(new Event('input'))))` +
		`(document.querySelector(` + strconv.Quote(selector) + `))`)
}

// until asks whichever document is there. chromedp's own polling may keep to the one before a navigation.
func (p page) until(condition string) {
	p.t.Helper()
	eventually(p.t, condition, func() bool {
		holds, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](`!!(`+condition+`)`))
		return err == nil && holds
	})
}

func (p page) shows(text string) {
	p.t.Helper()
	p.until(`document.body.innerText.includes(` + strconv.Quote(text) + `)`)
}

func (p page) texts(selector string) []string {
	script := `[...document.querySelectorAll(` + strconv.Quote(selector) + `)].map((element) => element.textContent)`
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[[]string](script)))
}

// showsHostileNames checks that the names are text in the table and the drawing, and that the page fits a desk and a phone.
func (p page) showsHostileNames(scripts int) {
	p.t.Helper()
	p.until(`document.querySelectorAll('.node').length === ` + strconv.Itoa(len(hostileNames)))
	sites := p.texts(`[data-table=Sites] td:first-child`)
	if !slices.Equal(slices.Sorted(slices.Values(sites)), slices.Sorted(slices.Values(hostileNames))) {
		p.t.Errorf("the sites are %q", sites)
	}
	if lane := hostileNames[0] + " → " + hostileNames[1] + ", flow 2"; !slices.Contains(p.texts(".arc title"), lane) {
		p.t.Errorf("the drawing lacks %q", lane)
	}
	if injected := len(p.texts("img, [onload], script")) - scripts; injected != 0 {
		p.t.Errorf("names made %d elements", injected)
	}
	p.until(`performance.getEntriesByType('resource').every((r) => r.name.startsWith(origin))`)
	p.until(`getComputedStyle(document.querySelector('.tiles')).display === 'flex'`) // The policy admits the style.
	for _, width := range []int64{360, 1280} {
		p.resize(width)
		p.until(fmt.Sprintf(`innerWidth === %d && document.documentElement.scrollWidth <= innerWidth`, width))
	}
}

func TestReportInABrowser(t *testing.T) {
	t.Parallel()
	p, path := page{t, browser(t)}, filepath.Join(t.TempDir(), "report.html")
	report := func(problem string, code int) {
		flowd(t, "", "solve", written(t, "<b>&.csv", problem), "-o", path).expect(t, code)
		p.open("file://" + path)
	}
	report(hostileTable(), 0)
	p.showsHostileNames(2)
	p.shows("<b>&.csv")
	p.shows("Primal residual 0")
	const costs = `[data-table=Lanes] td:nth-child(6)`
	for _, want := range []string{"14 13 12 11 10 9 8", "8 9 10 11 12 13 14"} {
		p.click(`[data-table=Lanes] th:nth-child(6) button`)
		if got := strings.Join(p.texts(costs), " "); got != want {
			t.Errorf("sorted by cost, the lanes are %s", got)
		}
	}
	must(0, chromedp.Do(p.ctx, chromedp.SendKeys(chromedp.CSS(`[data-table=Lanes] input`), "PROTO")))
	p.shows("Showing 2 of 2 matching rows.")

	report("from,to,cost,capacity,supply\na,,,,5\nb,,,,-5\na,b,1,3,\nb,a,1,,\nb,b,1,,\n", 3)
	p.shows("at least 2 more capacity")
	p.until(`document.querySelectorAll('.arc').length === 3`)
	p.until(`document.querySelector('.arc.cut').textContent === 'a → b, capacity 3'`)

	report(medium, 0)
	p.shows("of 32768")
	p.until(`document.querySelector('polyline.primal')?.points.length > 1`)
}

func TestDashboardInABrowser(t *testing.T) {
	t.Parallel()
	p, d := page{t, browser(t)}, start(t, "NAME=alpha")
	_, c := connect(t, d.nats)
	p.open(d.http)
	p.shows("No jobs yet")
	must(c.Wait(patient(t), submit(t, c, "names", hostileTable(), config.Options{}), nil))
	p.until(`document.querySelector('h1').textContent === 'names'`)
	must(c.Wait(patient(t), submit(t, c, "many", small, config.Options{}), nil))
	submit(t, c, "long", medium, endless)
	p.until(`!!document.querySelector('a[href="#long"]')`)
	if title := p.texts("h1")[0]; title != "names" {
		t.Errorf("a new job has pulled the view to %s", title)
	}
	p.press(`a[href="#long"]`)
	const points = `(document.querySelector('polyline.primal')?.points.length ?? 0)`
	p.until(`document.querySelector('h1').textContent === 'long' && (window.first = ` + points + `) > 2`)
	p.until(points + ` > window.first`)
	must(c.Cancel(patient(t), "long"))
	p.shows("Cancelled after")
	p.until(`document.querySelector('a[href="#long"] .badge').textContent === 'cancelled'`) // Now the list holds still.

	p.until(`document.activeElement.getAttribute('href') === '#long'`)

	p.press(`a[href="#many"]`)
	p.shows("Showing 20 of 2000 rows.")
	p.click(`[data-table=Lanes] footer button`)
	p.shows("Showing 520 of 2000 rows.")
	p.press(`a[href="#names"]`)
	p.showsHostileNames(1)
	p.open(d.http + "/?#absent")
	p.shows(`there is no job "absent"`)
	if links := p.texts(".actions a"); len(links) > 0 {
		t.Errorf("the last job's links stay: %v", links)
	}

	_, saved := get(t, d.http+"/api/jobs/names/report")
	p.open("file://" + written(t, "names.html", saved))
	p.showsHostileNames(2)
}

// TestScreenshots makes the manual's pictures.
func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("-screenshots names no folder")
	}
	p, d := page{t, browser(t)}, start(t, "NAME=alpha")
	for _, job := range [][]string{
		{"--id", "shipping", "../examples/shipping.csv"},
		{"--id", "inventory", "../examples/inventory.csv", "--discount", "0.95"},
		{"--id", "monday", "../examples/lanes.csv", "--nodes", "../examples/sites.csv"},
		{"--id", "transport", "../examples/netgen.txt"},
	} {
		flowd(t, "", append([]string{"submit", "--server", d.nats, "--wait"}, job...)...).expect(t, 0)
	}
	save := func(name, url, selector string) {
		p.open(url)
		p.until(`!!document.querySelector('` + selector + `')`)
		must(0, os.WriteFile(filepath.Join(*screenshots, name), must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot())), 0o644))
	}
	p.resize(1280)
	save("dashboard.png", d.http+"/#transport", "polyline")
	report := filepath.Join(t.TempDir(), "report.html")
	flowd(t, "", "solve", "../examples/lanes.csv", "--nodes", "../examples/sites.csv", "-o", report).expect(t, 0)
	p.resize(1080)
	save("report.png", "file://"+report, ".node")
}

func TestWebListener(t *testing.T) {
	t.Parallel()
	d := start(t)
	_, c := connect(t, d.nats)
	must(c.Wait(patient(t), submit(t, c, "j", small, config.Options{}), nil))
	d.await("job done")
	_, download := get(t, d.http+"/api/jobs/j/result")
	proved(t, small, decoded[network.Result]([]byte(download)))
	_, metrics := get(t, d.http+"/metrics")
	for line := range strings.Lines(metrics) {
		if !strings.HasPrefix(line, "#") && !strings.HasPrefix(line, "flowd_") ||
			!strings.Contains(metrics, `flowd_jobs_finished_total{status="optimal"} 1`) {
			t.Fatalf("the metrics are:\n%s", metrics)
		}
	}
	for want, change := range map[int]func(*http.Request){
		http.StatusMethodNotAllowed: func(r *http.Request) { r.Method = http.MethodPost },
		http.StatusForbidden:        func(r *http.Request) { r.Host = "rebound.example" },
	} {
		request := must(http.NewRequestWithContext(patient(t), http.MethodGet, d.http+"/api/overview", nil))
		change(request)
		response, err := http.DefaultClient.Do(request)
		if err != nil || response.Body.Close() != nil || response.StatusCode != want {
			t.Errorf("want %d, got %v, %v", want, response, err)
		}
	}
}
