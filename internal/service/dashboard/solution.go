package dashboard

import (
	"fmt"

	"github.com/flowd-engine/flowd/network"
)

// firstEntries returns the names and values of a solution's first entries that are not zero.
// The page shows whole tables instead, but programs may read these from /api/jobs/ID.
func firstEntries(r *network.Result) (entries [][2]string) {
	if r.Status != network.StatusOptimal { // An unbounded result's flow is not a solution.
		return nil
	}
	const most = 12
	var names network.Names
	if r.Names != nil {
		names = *r.Names
	}
	for noun, v := range map[string]*network.Vector{"arc": &r.Flows, "column": &r.X, "state": &r.Values} { // one has entries
		for i := 0; i < v.Len() && len(entries) < most; i++ {
			name := fmt.Sprint(noun, " ", i+1)
			switch {
			case v.At(i).Sign() == 0:
				continue
			case i < len(names.Arcs):
				name = names.Arcs[i][0] + " → " + names.Arcs[i][1]
			case i < len(names.Columns):
				name = names.Columns[i]
			case i < len(names.States):
				name = names.States[i]
			case i < len(r.States):
				name = fmt.Sprint(noun, " ", r.States[i])
			}
			entries = append(entries, [2]string{name, v.At(i).String()})
		}
	}
	return entries
}
