package save

import (
	"cmp"
	"io"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/jsonfile"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// writeMultiflow writes a problem as it is in JSON, and otherwise as a program with a column for each arc and commodity.
func writeMultiflow(w io.Writer, m *network.Multiflow, to string) error {
	if err := admit(m, takes[to].multiflow, to); err != nil {
		return err
	}
	if to == format.JSON {
		if err := cmp.Or(admitNames(m.Names, "node", to), admitNames(m.Commodities, "commodity", to)); err != nil {
			return err
		}
		return jsonfile.WriteMultiflow(w, m)
	}
	limits := format.Limits{}.WithDefaults()
	if err := limits.AdmitNeed(memory.Program(len(m.CommodityNames()) * (len(m.Arcs) + m.Nodes))); err != nil {
		return err
	}
	return writeProgram(w, commodity.NewProgram(m, true).LP, nil, to)
}

// writePlan writes a plan as it is in JSON, and otherwise as its expansion.
func writePlan(w io.Writer, p *network.Plan, to string) error {
	if to == format.JSON {
		if err := admitNames(p.Names, "node", to); err != nil {
			return err
		}
		return jsonfile.WritePlan(w, p)
	}
	x, err := p.Expand()
	if err != nil {
		return err
	}
	return Problem(w, x.Named(), to)
}
