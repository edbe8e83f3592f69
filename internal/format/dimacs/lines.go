package dimacs

import (
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

func (r *reader) nodeIndex(field []byte) (int, error) {
	v, err := r.Limits.Whole(field)
	if err != nil {
		return 0, r.Errorf("the node %w", err)
	}
	if v < 1 || v > int64(r.n.Nodes()) {
		return 0, r.Errorf("there is no node %d: the nodes are 1 to %d", v, r.n.Nodes())
	}
	return int(v - 1), nil
}

func (r *reader) number(name string, field []byte) (network.Decimal, error) {
	d, err := r.Limits.Decimal(field)
	if err != nil {
		return d, r.Errorf("the %s: %w", name, err)
	}
	return d, nil
}

func (r *reader) node(fields [][]byte) error {
	v, err := r.nodeIndex(fields[0])
	if err != nil {
		return err
	}
	switch r.n.Kind {
	case network.MaxFlow:
		return r.terminal(v, fields[1])
	case network.MinCost:
		supply, err := r.number("supply", fields[1])
		if err != nil {
			return err
		}
		r.n.Supply.Set(v, r.n.Supply.At(v).Add(supply))
		if r.listed[v] != 0 {
			r.repeats++
			if r.repeats == 1 {
				r.Warnf("node %d also has a supply on line %d; the supplies of a repeated node are added", v+1, r.listed[v])
			}
		}
	}
	r.listed[v] = r.Number()
	return nil
}

func (r *reader) terminal(v int, role []byte) error {
	mark := role[0] | 0x20
	switch {
	case len(role) > 1 || mark != 's' && mark != 't':
		return r.Errorf("node %d is marked %.40q, not s or t", v+1, role)
	case r.roles[v] == mark:
	case r.roles[v] != 0:
		return r.Errorf("node %d is both a source and a sink", v+1)
	case mark == 's':
		r.sources = append(r.sources, v)
	default:
		r.sinks = append(r.sinks, v)
	}
	r.roles[v] = mark
	return nil
}

func (r *reader) arc(fields [][]byte) (err error) {
	var arc network.Arc
	arc.Tail, err = r.nodeIndex(fields[0])
	if err != nil {
		return err
	}
	arc.Head, err = r.nodeIndex(fields[1])
	if err != nil {
		return err
	}
	switch r.dialect.word {
	case "sp":
		arc.Uncapacitated = true
		err = r.cost(&arc, fields[2])
	case "asn":
		arc.Upper = format.One
		err = r.cost(&arc, fields[2])
	case "max":
		err = r.capacity(&arc, fields[2])
	default:
		arc.Lower, err = r.number("lower bound", fields[2])
		if err == nil {
			err = r.capacity(&arc, fields[3])
		}
		if err == nil {
			err = r.cost(&arc, fields[4])
		}
	}
	if err == nil {
		r.n.AddArc(arc)
	}
	return err
}

// cost completes an arc that has its bounds.
func (r *reader) cost(arc *network.Arc, field []byte) (err error) {
	if !format.IsInfinite(field) {
		arc.Cost, err = r.number("cost", field)
		return err
	}
	r.forbids = true
	if err := format.Forbid(arc); err != nil {
		return r.Errorf("%w", err)
	}
	return nil
}

func (r *reader) capacity(arc *network.Arc, field []byte) error {
	arc.Uncapacitated = format.IsInfinite(field)
	if arc.Uncapacitated {
		return nil
	}
	upper, err := r.number("capacity", field)
	if err != nil {
		return err
	}
	return r.SetCapacity(arc, upper)
}
