package pipe

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// open opens a model from its files, and returns the answer of version 0. If they are tables, the array "nodes"
// has the nodes' names, and "rows of nodes" has the row of the table of nodes for each, or −1.
func (c *conversation) open(ctx context.Context, r *request) (answer reply, err error) {
	var in *input
	if r.Model == nil || r.Tables != nil {
		in, err = r.read(ctx)
		if err != nil {
			return reply{}, err
		}
	}
	if r.Tables != nil {
		answer.arrays = in.nameNodes()
	}
	if r.Model != nil {
		answer.Value, err = c.openThere(ctx, r)
		return answer, err
	}
	model, first, err := actors.Open(ctx, in.problem, in.options, in.configured())
	if err != nil {
		return reply{}, err
	}
	first.Warnings = in.warnings
	c.model, answer.Value = model, first
	return answer, nil
}

// nameNodes gives every node a name, and lists the names.
func (in *input) nameNodes() []array {
	n, isNetwork := in.problem.(*network.Network)
	if !isNetwork {
		return nil
	}
	api.NameNodes(n)
	names, _ := json.Marshal(n.Names) // Any string can be written.
	return append(in.rowsOfNodes(n), array{"nodes", text(names)})
}

// rowsOfNodes takes the rows from the tables of an idle plan, since only a plan shows what the reader has carried.
func (in *input) rowsOfNodes(n *network.Network) []array {
	idle := &network.Result{Status: network.StatusOptimal, Objective: new(network.Decimal), Prices: network.Zeros(n.Nodes())}
	var plan reply
	for _, t := range in.layout.Tables(&network.Network{Supply: n.Supply, Names: n.Names}, idle) {
		plan.addTable(t)
	}
	for _, a := range plan.arrays {
		if a.name == "Sites rows of "+nodesFile {
			return []array{{"rows of " + nodesFile, a.values}}
		}
	}
	return nil
}

func (c *conversation) openThere(ctx context.Context, r *request) (*network.Answer, error) {
	if c.client == nil {
		return nil, errNotConnected
	}
	job, err := r.job()
	if err != nil {
		return nil, err
	}
	if r.Tables != nil {
		job.Problem = api.Named{Reader: job.Problem}
	}
	return c.client.Model(*r.Model).Open(ctx, job)
}

var errNoModel = badInput("the conversation has no model; open one first")

// edit applies the batch in the array "edits". The array "K costs" takes the place of the costs
// in the K-th edit, from 0, and likewise for capacities and supplies.
func (c *conversation) edit(ctx context.Context, r *request) (answer reply, err error) {
	edits, err := r.edits()
	switch {
	case err != nil:
	case r.Model != nil && c.client == nil:
		err = errNotConnected
	case r.Model != nil:
		answer.Value, err = c.client.Model(*r.Model).Apply(ctx, client.Batch{Edits: edits, ID: r.ID, Expect: r.Expect})
	case c.model == nil:
		err = errNoModel
	default:
		answer.Value, err = c.model.Edit(ctx, edits...)
	}
	return answer, err
}

func (r *request) edits() ([]network.Edit, error) {
	list, _ := r.arrays["edits"].(text)
	batch, err := network.ParseBatch(list)
	if err != nil {
		return nil, err
	}
	for k := range batch.Edits {
		e := &batch.Edits[k]
		r.fill(e.Costs, k, "costs")
		r.fill(e.Capacities, k, "capacities")
		r.fill(e.Supplies, k, "supplies")
	}
	return batch.Edits, nil
}

// fill gives an edit's vector its array, if it has both.
func (r *request) fill(v *network.Vector, edit int, name string) {
	if v == nil {
		return
	}
	switch values := r.arrays[fmt.Sprint(edit, " ", name)].(type) {
	case []int64:
		*v = network.Ints(values, 0)
	case []float64:
		*v = network.Floats(values)
	}
}

// get returns the whole result of the current version.
func (c *conversation) get(ctx context.Context, r *request) (answer reply, err error) {
	switch {
	case r.Model != nil && c.client == nil:
		err = errNotConnected
	case r.Model != nil:
		answer.Value, err = c.client.Model(*r.Model).Get(ctx)
	case c.model == nil:
		err = errNoModel
	default:
		answer.Value, err = c.model.Result(ctx)
	}
	return answer, err
}

// watch tells of the current version and each later one. It ends only with an error, which is not_found once the model closes.
func (c *conversation) watch(ctx context.Context, r *request) (reply, error) {
	return reply{}, c.client.Model(r.modelName()).Follow(ctx, func(answer *network.Answer) error {
		c.tell(reply{Event: answer})
		return nil
	})
}

func (c *conversation) close(ctx context.Context, r *request) (reply, error) {
	return reply{}, c.client.Model(r.modelName()).Close(ctx)
}

func (r *request) modelName() string {
	if r.Model == nil {
		return ""
	}
	return *r.Model
}
