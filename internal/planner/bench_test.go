package planner

import (
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/ranges"
	"github.com/flowd-engine/flowd/internal/sample"
)

// BenchmarkYear times 52 weeks of 20,000 lanes: as a plan, as the network that it expands to, and some lanes' ranges.
func BenchmarkYear(b *testing.B) {
	p := sample.SupplyChain(1, 20_000, 52)
	expanded := must(p.Expand()).Problem
	b.Run("expanded", func(b *testing.B) {
		for b.Loop() {
			solve(b, expanded, config.Options{})
		}
	})
	b.Run("plan", func(b *testing.B) {
		for b.Loop() {
			solve(b, p, config.Options{})
		}
	})
	r, o := solve(b, p, config.Options{}), analysis.OutlineOf(p, false)
	for name, patterns := range map[string][]string{
		"ranges at a depot": {"Depot 7"}, "ranges at plants": {"Plant 3", "Plant 4"},
		"ranges at shops": {"Shop 10*0", "Shop 7*77"},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(0, ranges.Find(b.Context(), p, r, must(o.MatchAll("", patterns)), func(int, int) {}))
			}
			b.ReportMetric(float64(len(r.RangedArcs)), "arcs")
		})
	}
}

// BenchmarkClosures times a solve of 12 weeks of 5,000 lanes with 25 scenarios, each of which closes a depot.
func BenchmarkClosures(b *testing.B) {
	p := sample.SupplyChain(1, 5000, 12)
	for b.Loop() {
		solve(b, p, config.Options{EachClosed: "Depot *"})
	}
}
