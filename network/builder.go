package network

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
)

// Builder makes a [Network] or a [Multiflow] from names. Its zero value is ready to use.
//
// A number may be any integer or float, a decimal string such as "4.20", or a [Decimal].
// A float stands for the shortest decimal that rounds to it. [Builder.Network] reports the first bad one.
type Builder struct {
	names       []string
	index       map[string]int
	supplies    []Decimal
	throughputs map[int]*Throughput
	arcs        []Arc
	sharing     sharing
	err         error
}

// NodeRef is a node of a [Builder].
type NodeRef struct {
	builder *Builder
	index   int
}

// ArcRef is an arc of a [Builder].
type ArcRef struct {
	builder *Builder
	index   int
}

// Node returns the node with a name, and adds it if it is new.
func (b *Builder) Node(name string) NodeRef {
	if b.index == nil {
		b.index, b.throughputs = map[string]int{}, map[int]*Throughput{}
	}
	if _, known := b.index[name]; !known {
		b.index[name] = len(b.names)
		b.names = append(b.names, name)
		b.supplies = append(b.supplies, Decimal{})
	}
	return NodeRef{b, b.index[name]}
}

// Arc adds an arc, and any node that is new. It is free and has no limit until its methods say otherwise.
func (b *Builder) Arc(from, to string) ArcRef {
	b.arcs = append(b.arcs, Arc{Tail: b.Node(from).index, Head: b.Node(to).index, Uncapacitated: true})
	return ArcRef{b, len(b.arcs) - 1}
}

// Network returns what has been built so far. The error is an [*Error].
func (b *Builder) Network() (*Network, error) {
	if b.err != nil {
		return nil, b.err
	}
	if !b.sharing.isEmpty() {
		return nil, Errorf(CodeBadInput, "a network cannot hold commodities, yields, trips or delays; call Multiflow instead")
	}
	n := &Network{Names: append([]string{}, b.names...)}
	for v, supply := range b.supplies {
		n.Supply.Append(supply)
		if t := b.throughputs[v]; t != nil {
			n.Throughputs = append(n.Throughputs, *t)
		}
	}
	for _, arc := range b.arcs {
		n.AddArc(arc)
	}
	if err := n.Validate(); err != nil {
		return nil, err
	}
	return n, nil
}

// Supply sets what the node sends, in place of any earlier supply or demand.
func (v NodeRef) Supply(amount any) NodeRef {
	v.builder.supplies[v.index] = v.builder.number(v, "supply", amount)
	return v
}

// Demand sets what the node receives, in place of any earlier supply or demand.
func (v NodeRef) Demand(amount any) NodeRef {
	v.builder.supplies[v.index] = v.builder.number(v, "demand", amount).Neg()
	return v
}

// Capacity sets the most that may enter the node over arcs.
func (v NodeRef) Capacity(amount any) NodeRef {
	t := v.throughput()
	t.Capacity, t.Uncapacitated = v.builder.limit(v, amount)
	return v
}

// Cost sets the cost of each unit that enters the node over arcs.
func (v NodeRef) Cost(amount any) NodeRef {
	v.throughput().Cost = v.builder.number(v, "cost", amount)
	return v
}

func (v NodeRef) throughput() *Throughput {
	if v.builder.throughputs[v.index] == nil {
		v.builder.throughputs[v.index] = &Throughput{Node: v.index, Uncapacitated: true}
	}
	return v.builder.throughputs[v.index]
}

// Price returns the node's price in a result of the network. It is 0 if the result has no solution.
func (v NodeRef) Price(r *Result) Decimal { return solved(r, &r.Prices, v.index) }

// String names the node as messages do.
func (v NodeRef) String() string { return fmt.Sprintf("node %.80q", v.builder.names[v.index]) }

// Cost sets the cost of each unit on the arc.
func (a ArcRef) Cost(amount any) ArcRef {
	a.builder.arcs[a.index].Cost = a.builder.number(a, "cost", amount)
	return a
}

// Capacity sets the most that the arc may carry. A float's plus infinity is no limit.
func (a ArcRef) Capacity(amount any) ArcRef {
	arc := &a.builder.arcs[a.index]
	arc.Upper, arc.Uncapacitated = a.builder.limit(a, amount)
	return a
}

// Lower sets the least that the arc must carry.
func (a ArcRef) Lower(amount any) ArcRef {
	a.builder.arcs[a.index].Lower = a.builder.number(a, "lower bound", amount)
	return a
}

// Flow returns the arc's flow in a result of the network. It is 0 if the result has no solution.
func (a ArcRef) Flow(r *Result) Decimal { return solved(r, &r.Flows, a.index) }

// String names the arc as messages do.
func (a ArcRef) String() string {
	arc, names := a.builder.arcs[a.index], a.builder.names
	return fmt.Sprintf("arc %d (%.80q to %.80q)", a.index+1, names[arc.Tail], names[arc.Head])
}

func solved(r *Result, v *Vector, i int) Decimal {
	if r.Status != StatusOptimal || i >= v.Len() {
		return Decimal{}
	}
	return v.At(i)
}

func (b *Builder) limit(owner fmt.Stringer, amount any) (_ Decimal, none bool) {
	if v := reflect.ValueOf(amount); v.CanFloat() && math.IsInf(v.Float(), 1) {
		return Decimal{}, true
	}
	return b.number(owner, "capacity", amount), false
}

func (b *Builder) number(owner fmt.Stringer, role string, amount any) Decimal {
	d, err := decimalOf(amount)
	if err != nil && b.err == nil {
		b.err = Errorf(CodeBadInput, "the %s of %v: %v", role, owner, err)
	}
	return d
}

func decimalOf(amount any) (Decimal, error) {
	if d, ok := amount.(Decimal); ok {
		return d, nil
	}
	switch v := reflect.ValueOf(amount); {
	case v.CanInt():
		return NewDecimal(v.Int(), 0), nil
	case v.CanUint():
		return ParseDecimal(strconv.FormatUint(v.Uint(), 10))
	case v.CanFloat():
		return ParseDecimal(strconv.FormatFloat(v.Float(), 'e', -1, v.Type().Bits()))
	case v.Kind() == reflect.String:
		return ParseDecimal(v.String())
	}
	return Decimal{}, fmt.Errorf("a value of the type %T is not a number", amount)
}
