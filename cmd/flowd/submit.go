package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

func submitCommand() *cobra.Command {
	var job client.Job
	var out output
	var wait bool
	cmd := &cobra.Command{
		Use:   "submit FILE",
		Short: "Send a problem of any size to a daemon",
		Example: `  flowd submit examples/netgen.txt --wait
  flowd submit plan.min --id plan-monday --server nats://127.0.0.1:4222`,
		Args: oneProblem,
	}
	cmd.Flags().BoolVar(&wait, "wait", false, "wait for the result")
	cmd.Flags().StringVar(&job.ID, "id", "", "the job's id; sending the same job again makes no second one")
	cmd.Flags().StringVar(&job.WarmStart, "warm-start", "", "start from the result of the job with this `id`")
	job.Options.AddFlags(cmd.Flags())
	addReadingFlags(cmd)
	addScenariosFlag(cmd, compareUsage)
	out.addFlags(cmd)
	out.story.addFlags(cmd)
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		if !wait && (out.solution || out.path != "" || out.story.isWanted()) {
			return badInput("there is nothing to write or draw without --wait")
		}
		if err := out.protect(cmd, args[0]); err != nil {
			return out.fail(err)
		}
		file, nodes, closeAll, err := openInputs(cmd, args[0])
		if err != nil {
			return out.fail(err)
		}
		defer closeAll()
		if scenariosPath(cmd) != "" {
			scenarios, err := openScenarios(cmd, args[0])
			if err != nil {
				return out.fail(err)
			}
			defer scenarios.Close()
			job.Scenarios = scenarios
		}
		kept := &copyOfInput{whole: out.needsProblem()}
		job.Problem = io.TeeReader(file, kept)
		if args[0] != "-" {
			job.File = filepath.Base(args[0])
		}
		options := []bridge.Option{out.reading(), endsAsked(job.Options)}
		if nodes != nil {
			keptNodes := new(bytes.Buffer)
			job.Nodes = io.TeeReader(nodes, keptNodes)
			options = append(options, bridge.WithNodes(keptNodes))
		}
		id, err := c.Submit(ctx, job)
		switch {
		case err != nil:
			return out.fail(err)
		case !wait && out.json:
			return writeJSON(os.Stdout, map[string]string{"id": id})
		case !wait:
			_, err = fmt.Println(id)
			return err
		}
		var problem network.Problem
		if out.needsProblem() || !out.json && !kept.dropped {
			problem, _, err = readFrom(cmd, &kept.data, options...)
			if err != nil && out.needsProblem() { // A summary can do without its advice.
				return err
			}
		}
		return follow(ctx, c, id, problem, &out, job.Options.ProgressEvery > 0)
	})
}

// copyOfInput keeps what is submitted. Unless the whole is needed, it gives up on a file too large for a summary's advice.
type copyOfInput struct {
	whole, dropped bool
	data           bytes.Buffer
}

func (c *copyOfInput) Write(p []byte) (int, error) {
	const largestAdvised = 4 << 20
	c.dropped = c.dropped || !c.whole && c.data.Len()+len(p) > largestAdvised
	if c.dropped {
		return len(p), nil
	}
	return c.data.Write(p)
}

// follow shows a job's progress and then its result. An interrupt leaves the job running.
func follow(ctx context.Context, c *client.Client, id string, problem network.Problem, out *output, progressAsked bool) error {
	live := ticker{asked: progressAsked, scrolls: true}
	show, heard := live.reporter(), trace.New(mostTraced)
	result, err := c.Wait(ctx, id, func(p network.Progress) {
		heard.Add(p)
		if show != nil {
			show(p)
		}
	})
	out.story.reports = heard.Reports()
	out.fetchTrace(ctx, c, id)
	if err != nil && ctx.Err() != nil {
		fmt.Fprintf(os.Stderr,
			"Job %s goes on. Follow it with \"flowd watch %[1]s\", or stop it with \"flowd cancel %[1]s\".\n", id)
		return errors.Join(err, out.story.save(nil))
	}
	if err != nil {
		return out.fail(err)
	}
	return out.present(problem, result)
}

// fetchTrace takes a job's own trace, if a file will show it, unless more reports were heard. It works after an interrupt too.
func (o *output) fetchTrace(ctx context.Context, c *client.Client, id string) {
	if !o.drawsProgress() {
		return
	}
	const longestWait = 5 * time.Second
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longestWait)
	defer cancel()
	stored, err := c.Trace(ctx, id)
	if err != nil {
		warn([]string{"the job's trace could not be fetched: " + err.Error()})
	}
	if len(stored) >= len(o.story.reports) {
		o.story.reports = stored
	}
}
