package live

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/floats"
	"github.com/flowd-engine/flowd/network"
)

func hasVectors(e network.Edit) bool {
	return e.Costs != nil || e.Capacities != nil || e.Supplies != nil
}

func (t *table) setVectors(e network.Edit) error {
	for _, v := range []struct {
		name   string
		values *network.Vector
		of     *numbering
		set    func(*column) error
	}{
		{"capacities", e.Capacities, &t.arcs, t.setCapacities},
		{"costs", e.Costs, &t.arcs, t.setCosts},
		{"supplies", e.Supplies, &t.nodes, t.setSupplies},
	} {
		if v.values == nil {
			continue
		}
		c, err := newColumn(v.values, v.of)
		if err == nil {
			err = v.set(c)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", v.name, err)
		}
	}
	return nil
}

// column is new values for all arcs, or for all nodes.
type column struct {
	// values has zero where infinite is set. That is nil if it is never set.
	values   network.Vector
	infinite []bool
	slots    []int32 // by entry
}

func newColumn(given *network.Vector, of *numbering) (_ *column, err error) {
	c := &column{values: *given}
	c.slots, _ = of.layOut()
	switch {
	case given.Len() != len(c.slots):
		return nil, fmt.Errorf("there are %d entries, and the model needs %d", given.Len(), len(c.slots))
	case given.HoldsFloats():
		c.values, c.infinite, err = floats.Read(given.Floats())
		return c, err
	}
	if scale := given.Scale(); scale <= mostPlaces {
		if _, fit := given.Units(scale); fit {
			return c, nil
		}
	}
	c.values, c.infinite = network.Zeros(given.Len()), make([]bool, given.Len())
	for i := range given.Len() {
		d := given.At(i)
		c.infinite[i] = math.IsInf(d.Float64(), 1) && d.Rat() == nil
		if c.infinite[i] {
			continue
		}
		if err := validateNumber("number", &d); err != nil {
			return nil, fmt.Errorf("entry %d: %w", i+1, err)
		}
		c.values.Set(i, d)
	}
	return c, nil
}

func (c *column) isInfinite(i int) bool { return c.infinite != nil && c.infinite[i] }

// changed returns the entries that differ from the model's, or false once there are more than most.
func (c *column) changed(most int, differs func(i int, slot int32) bool) (entries []int, few bool) {
	for i, slot := range c.slots {
		if slot == noSlot || !differs(i, slot) {
			continue
		}
		if len(entries) == most {
			return nil, false
		}
		entries = append(entries, i)
	}
	return entries, true
}

func (t *table) setSupplies(c *column) error {
	if i := slices.Index(c.infinite, true); i >= 0 {
		return fmt.Errorf("entry %d is not finite", i+1)
	}
	for i, v := range c.slots {
		if supply := c.values.At(i); v != noSlot && supply.Cmp(t.net.Supply.At(int(v))) != 0 {
			t.setSupply(v, supply)
		}
	}
	return nil
}

func (t *table) setCosts(c *column) error {
	most := t.mostRepaired()
	if c.values.HoldsFloats() && len(c.slots) > most { // They have too many digits for a repair, and are quickest as they are.
		most = 0
	}
	entries, few := c.changed(most, func(i int, a int32) bool {
		if _, forbidden := t.forbidden[a]; forbidden || c.isInfinite(i) {
			return forbidden != c.isInfinite(i)
		}
		return t.signed(c.values.At(i)).Cmp(t.net.Cost.At(int(a))) != 0
	})
	if !few {
		entries = t.unusualEntries(c, c.isInfinite)
		t.sweep(&t.net.Cost, c.spread(&t.net.Cost, entries, t.maximize))
	}
	for _, i := range entries {
		cost := c.values.At(i)
		if c.isInfinite(i) {
			cost = network.FloatDecimal(math.Inf(1))
		}
		if err := t.editArc(c.slots[i], network.Edit{Cost: &cost}); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) setCapacities(c *column) error {
	entries, few := c.changed(t.mostRepaired(), func(i int, a int32) bool {
		arc := t.given(a)
		return arc.Uncapacitated != c.isInfinite(i) || !arc.Uncapacitated && arc.Upper.Cmp(c.values.At(i)) != 0
	})
	if !few {
		// An edit of its own refuses a capacity that is too low.
		entries = t.unusualEntries(c, func(i int) bool {
			return !c.isInfinite(i) && c.values.At(i).Cmp(t.net.Lower.At(int(c.slots[i]))) < 0
		})
		t.sweep(&t.net.Upper, c.spread(&t.net.Upper, entries, false))
		t.sweepUncapacitated(c, entries)
	}
	for _, i := range entries {
		e := network.Edit{Uncapacitated: c.isInfinite(i)}
		if !e.Uncapacitated {
			e.Capacity = new(c.values.At(i))
		}
		if err := t.editArc(c.slots[i], e); err != nil {
			return err
		}
	}
	return nil
}

// unusualEntries returns, in order, those that need an edit of their own: of arcs that are forbidden or have a twin, and others.
func (t *table) unusualEntries(c *column, other func(i int) bool) []int {
	anySpecial := len(t.forbidden)+len(t.twins) > 0
	entries, _ := c.changed(len(c.slots), func(i int, a int32) bool {
		return anySpecial && t.isSpecial(a) || other(i)
	})
	return entries
}

func (t *table) isSpecial(a int32) bool {
	_, forbidden := t.forbidden[a]
	_, paired := t.twins[a]
	return forbidden || paired
}

// spread returns a copy of a vector by slot, with the column's values in it, but for some entries.
func (c *column) spread(old *network.Vector, except []int, negated bool) network.Vector {
	if len(except) == 0 && !negated && c.isInOrder(old.Len()) {
		return c.values.Slice(0, old.Len())
	}
	v := old.Slice(0, old.Len())
	c.each(except, func(i int, slot int32) {
		if negated {
			v.Set(int(slot), c.values.At(i).Neg())
		} else {
			v.Set(int(slot), c.values.At(i))
		}
	})
	return v
}

// isInOrder reports whether the entries are just so many slots.
func (c *column) isInOrder(slots int) bool {
	for i, slot := range c.slots {
		if int(slot) != i {
			return false
		}
	}
	return len(c.slots) == slots
}

// each visits the entries that have a slot, but for some, which are in order.
func (c *column) each(except []int, visit func(i int, slot int32)) {
	for i, slot := range c.slots {
		if len(except) > 0 && except[0] == i {
			except = except[1:]
		} else if slot != noSlot {
			visit(i, slot)
		}
	}
}

// sweep replaces one of the network's vectors whole.
func (t *table) sweep(field *network.Vector, values network.Vector) {
	put := func(v network.Vector) {
		for v.Len() < t.net.Arcs() { // The slot of an arc that a refused batch has added stays, vacant.
			v.Append(network.Decimal{})
		}
		*field = v
		t.cost = t.net.Cost.Dot(&t.flows)
	}
	old := *field
	t.onUndo(func() { put(old) })
	put(values)
	t.journal.swept = true
}

func (t *table) sweepUncapacitated(c *column, except []int) {
	put := func(marks []bool) {
		t.net.Uncapacitated = make([]bool, t.net.Arcs())
		copy(t.net.Uncapacitated, marks)
	}
	old := t.net.Uncapacitated
	t.onUndo(func() { put(old) })
	put(old)
	c.each(except, func(i int, a int32) { t.net.Uncapacitated[a] = c.isInfinite(i) })
}
