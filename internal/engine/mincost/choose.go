package mincost

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/network"
)

// choose is the method "auto".
func (d *driver) choose(ctx context.Context) (*network.Result, error) {
	if option := d.IterationOption(); option != "" {
		d.Ran.Choice = fmt.Sprintf("The option %s is for the iteration.", option)
		return d.alternate(ctx, false)
	}
	if d.mayShortlist() {
		return d.solveByShortlist(ctx)
	}
	return d.race(ctx)
}

// race runs the exact solvers against each other.
func (d *driver) race(ctx context.Context) (*network.Result, error) {
	var story race.Story
	d.Ran.Grain = "" // No actors take part.
	r, err := d.runExact(ctx, race.Auto(&story))
	d.Ran.Method = cmp.Or(story.Method, config.MethodSimplex)
	d.Ran.Choice = strings.TrimSpace(d.Ran.Choice + " " + story.String())
	return r, err
}
