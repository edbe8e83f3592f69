//go:build unix

package integration

import (
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func metric(t *testing.T, d *daemon, name string) float64 {
	_, page := get(t, d.http+"/metrics")
	return must(strconv.ParseFloat(regexp.MustCompile(`(?m)^flowd_` + name + ` (.*)$`).FindStringSubmatch(page)[1], 64))
}

func TestSoak(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs 2,000 jobs")
	}
	const jobs, killEvery, submitters = 2000, 200, 8
	url := startNATS(t).ClientURL()
	newDaemon := func() *daemon { return start(t, "NATS_URL="+url, "JOBS_LEASE=2s", "JOBS_MAX_TRIES=20") }
	daemons := []*daemon{newDaemon(), newDaemon(), newDaemon()}
	idle := metric(t, daemons[0], "goroutines")
	_, c := connect(t, url)
	const tiny = "1 1 12 3 3 30 1 100 50 0 0 100 100 1 50"
	kinds := []struct {
		file    string
		options config.Options
	}{
		{file: small},
		{file: small, options: config.Options{Shards: 2}},
		{file: tiny, options: config.Options{Grain: config.GrainElement}},
		{file: tiny, options: config.Options{Workers: 2, Shards: 2}},
		{file: "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1"},
		{file: flowd(t, "", "gen", "mdp", "--states", "50").stdout, options: config.Options{Discount: 0.9}},
	}

	numbers, rng := make(chan int), rand.New(rand.NewPCG(1, 1))
	var submitting sync.WaitGroup
	for range submitters {
		submitting.Go(func() {
			for i := range numbers {
				kind := kinds[i%len(kinds)]
				for ctx := patient(t); ctx.Err() == nil; { // a kill may take the reply with it
					try, cancel := context.WithTimeout(ctx, 2*time.Second)
					job := client.Job{ID: fmt.Sprint("job-", i), Problem: strings.NewReader(kind.file), Options: kind.options}
					_, err := c.Submit(try, job)
					if cancel(); err == nil {
						break
					}
				}
			}
		})
	}
	for i := range jobs {
		if numbers <- i; i%killEvery == killEvery/2 {
			victim := rng.IntN(len(daemons))
			daemons[victim].stop(syscall.SIGKILL)
			daemons[victim] = newDaemon()
		}
	}
	close(numbers)
	submitting.Wait()

	var retried int
	for i := range jobs {
		id := fmt.Sprint("job-", i)
		if r := must(c.Wait(patient(t), id, nil)); network.Check(parsed(kinds[i%len(kinds)].file), r) != nil {
			t.Fatalf("%s: %+v", id, r.WithoutVectors())
		}
		retried += min(must(c.Status(patient(t), id)).Attempts-1, 1)
	}
	t.Log(retried, "jobs lost a daemon")
	for _, d := range daemons {
		// Nothing announces that a goroutine has ended, so this asks until it has.
		for ctx := patient(t); ; time.Sleep(100 * time.Millisecond) {
			actors, goroutines, heap := metric(t, d, "actors"), metric(t, d, "goroutines"), metric(t, d, "heap_bytes")
			left := fmt.Sprint(actors, " actors, ", goroutines, " goroutines against ", idle, " at the start, ", heap, " bytes")
			if actors == 0 && goroutines <= idle+4 && heap < 16<<20 {
				t.Log(left)
				break
			} else if ctx.Err() != nil || retried == 0 {
				t.Fatal(left)
			}
		}
	}
}

// BenchmarkThroughput keeps one daemon busy with networks of 2,000 arcs.
func BenchmarkThroughput(b *testing.B) {
	conn, c := connect(b, start(b).nats)
	results, file := subscribe(conn, "flow.job.*.result"), flowd(b, "", "gen", "netgen", small).stdout
	b.SetParallelism(4)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			submit(b, c, "", file, config.Options{})
		}
	})
	for range b.N {
		must(results.NextMsg(time.Minute))
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "jobs/s")
}

// BenchmarkSpread solves large networks on one daemon, and over two on the same machine.
func BenchmarkSpread(b *testing.B) {
	url := startNATS(b).ClientURL()
	start(b, "NATS_URL="+url)
	start(b, "NATS_URL="+url)
	_, c := connect(b, url)
	for name, file := range map[string]string{
		"smaller": "1 1 32768 16384 16384 262144 1 10000 1638400 0 0 100 100 1 1000",
		"larger":  "1 1 524288 262144 262144 4194304 1 10000 26214400 0 0 100 100 1 1000",
		"random":  "1 1 131072 65536 65536 1048576 1 10000 6553600 0 0 100 100 1 1000",
		"grid":    flowd(b, "", "gen", "pixels", "--size", "362").stdout,
	} {
		for workers := 1; workers <= 2; workers++ {
			seconds := func(b *testing.B, iterations int64) float64 {
				options := config.Options{
					Workers: workers, Shards: 2, Finish: config.FinishNone, Tolerance: 1e-12, MaxIterations: iterations,
				}
				return must(c.Wait(patient(b), submit(b, c, "", file, options), nil)).SolveSeconds
			}
			b.Run(fmt.Sprint(name, "/", workers), func(b *testing.B) {
				setup := seconds(b, 1)
				b.ReportMetric(setup, "setup-s")
				b.ReportMetric(seconds(b, 1001)-setup, "ms/iteration")
			})
		}
	}
}
