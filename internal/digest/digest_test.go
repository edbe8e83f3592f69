package digest

import (
	"testing"

	"github.com/flowd-engine/flowd/network"
)

func TestARouteSaysWhenItEnds(t *testing.T) {
	for want, route := range map[string]network.Route{
		"Mill → Town in Jan: 0 at 0 each":                  {Until: "Jan"},
		"Mill → Town in Jan, until Mar: 0 at 0 each":       {Until: "Mar"},
		"Mill → Town in Jan, kept to the end: 0 at 0 each": {Until: "Mar", Kept: true},
	} {
		route.Nodes, route.Period = []string{"Mill", "Town"}, "Jan"
		if got := Of(&network.Result{Findings: network.Findings{Routes: []network.Route{route}}}); got[0].Text != want {
			t.Errorf("got %q, want %q", got[0].Text, want)
		}
	}
}
