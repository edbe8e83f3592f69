// Command scheduler places arriving tasks on machines, with a live model.
//
//	go run ./examples/scheduler
//
// A task is a unit of supply. It flows through one machine to the node "done", or straight there at
// the cost of waiting. Each arrival and each ending is one batch, whose changes say which tasks move.
package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// places are where a task can be. Each machine runs one task at a time.
var places = []string{"done", "machine a", "machine b"}

type scheduler struct {
	model   *actors.Model
	tasks   int64
	meaning map[int]string // of a unit of flow on each arc
}

func whole(x int64) *network.Decimal { return new(network.NewDecimal(x, 0)) }

func newScheduler(ctx context.Context) (*scheduler, error) {
	n := &network.Network{Supply: network.Zeros(len(places)), Names: slices.Clone(places)}
	for machine := 1; machine < len(places); machine++ {
		n.AddArc(network.Arc{Tail: machine, Head: 0, Upper: *whole(1)})
	}
	model, _, err := actors.Open(ctx, n, config.Options{})
	return &scheduler{model: model, meaning: map[int]string{}}, err
}

// arrive takes a task's cost of waiting, and then its cost on each machine.
func (s *scheduler) arrive(ctx context.Context, task string, costs ...int64) error {
	var edits []network.Edit
	for i, cost := range costs {
		edits = append(edits, network.Edit{Add: &network.Ends{From: task, To: places[i]}, Cost: whole(cost)})
	}
	s.tasks++
	edits = append(edits, network.Edit{Node: task, Supply: whole(1)}, network.Edit{Node: "done", Supply: whole(-s.tasks)})
	answer, err := s.model.Edit(ctx, edits...)
	if err != nil {
		return err
	}
	s.meaning[answer.Added[0]] = task + " waits"
	for i, arc := range answer.Added[1:] {
		s.meaning[arc] = task + " runs on " + places[i+1]
	}
	s.report(task+" arrives", answer)
	return nil
}

func (s *scheduler) end(ctx context.Context, task string) error {
	s.tasks--
	answer, err := s.model.Edit(ctx, network.Edit{RemoveNode: task}, network.Edit{Node: "done", Supply: whole(-s.tasks)})
	if err != nil {
		return err
	}
	s.report(task+" ends", answer)
	return nil
}

func (s *scheduler) report(event string, answer *network.Answer) {
	fmt.Printf("%s, and the cost is %v\n", event, answer.Objective)
	for _, change := range answer.Changes {
		if meaning, known := s.meaning[change.Arc]; known && change.Flow.Sign() > 0 {
			fmt.Println(" ", meaning)
		}
	}
}

func main() {
	ctx := context.Background()
	s, err := newScheduler(ctx)
	exitOn(err)
	exitOn(s.arrive(ctx, "build", 50, 1, 3))
	exitOn(s.arrive(ctx, "train", 90, 2, 20))
	exitOn(s.arrive(ctx, "backup", 10, 4, 5))
	exitOn(s.end(ctx, "build"))
}

func exitOn(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
