package integration

import (
	"context"
	"flag"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

var screenshot = flag.String("screenshot", "", "save the dashboard's picture in this PNG file")

func browser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(tool(t, "chromium")),
		chromedp.WindowSize(1280, 760),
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

func TestDashboardInABrowser(t *testing.T) {
	t.Parallel()
	ctx, d := browser(t), start(t, "NAME=alpha")
	_, c := connect(t, d.nats)
	const markup = "<img src=x onerror=alert(1)>"
	table := "from,to,cost,supply\n" + markup + ",,,2\nshop,,,-2\n" + markup + ",shop,1.5,\n"
	must(c.Wait(patient(t), submit(t, c, "names", table, config.Options{}), nil))
	submit(t, c, "long", medium, endless)
	const points = `(document.querySelector('polyline.primal')?.points.length ?? 0)`
	until := func(condition string) { must(chromedp.Run(ctx, chromedp.Poll[bool](condition))) }
	must(0, chromedp.Do(ctx, chromedp.Navigate(d.http)))
	until(`(window.first = ` + points + `) > 2`)
	until(points + ` > window.first`)
	must(0, chromedp.Do(ctx, chromedp.Click(chromedp.CSS(`a[href="#names"]`))))
	until(`document.getElementById('solution').innerText.includes('` + markup + ` → shop')`)
	elements := must(chromedp.Run(ctx, chromedp.Evaluate[int](
		`document.querySelectorAll('img').length +
			performance.getEntriesByType('resource').filter((r) => !r.name.startsWith(origin)).length`)))
	if elements != 0 {
		t.Errorf("the page has %d images or outside resources", elements)
	}
	if *screenshot != "" {
		must(c.Cancel(patient(t), "long"))
		file := string(must(os.ReadFile("../examples/netgen.txt")))
		must(c.Wait(patient(t), submit(t, c, "transport", file, config.Options{Tolerance: 1e-6}), nil))
		must(0, chromedp.Do(ctx, chromedp.Navigate(d.http+"/?#transport")))
		until(`!document.getElementById('download').hidden`)
		must(0, os.WriteFile(*screenshot, must(chromedp.Run(ctx, chromedp.CaptureScreenshot())), 0o644))
	}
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
