package live

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/network"
)

// The limits of a batch.
const (
	mostEdits      = 1 << 20
	mostDigits     = 1000 // of a number, written out in full
	longestName    = 1000 // bytes
	highestNewNode = 1<<53 - 1
)

// apply makes a batch's edits, and returns the numbers of the arcs that it adds. After an error the caller rolls back.
func (t *table) apply(edits []network.Edit) (added []int, _ error) {
	if len(edits) > mostEdits {
		return nil, network.Errorf(network.CodeTooLarge, "the batch has %d edits, and the limit is %d", len(edits), mostEdits)
	}
	for i, e := range edits {
		if err := t.edit(e); err != nil {
			return nil, network.Errorf(network.CodeBadInput, "edit %d: %v", i+1, err)
		}
		if e.Add != nil {
			added = append(added, t.arcs.last)
		}
	}
	return added, nil
}

func (t *table) edit(e network.Edit) error {
	if err := validate(e); err != nil {
		return err
	}
	if e.Add != nil {
		return t.add(e)
	}
	if name := cmp.Or(e.Node, e.RemoveNode); name != "" {
		return t.editNode(name, e)
	}
	if hasVectors(e) {
		return t.setVectors(e)
	}
	a, err := t.pickArc(e)
	if err != nil {
		return err
	}
	if e.Remove != 0 || e.RemoveBetween != nil {
		t.removeOwnArc(a)
		return nil
	}
	return t.editArc(a, e)
}

func (t *table) editArc(a int32, e network.Edit) error {
	arc, err := t.withValues(t.given(a), e)
	if err == nil {
		err = t.setOwnArc(a, arc)
	}
	if err != nil {
		return fmt.Errorf("arc %d: %w", t.arcs.number[a], err)
	}
	return nil
}

// validate tests what does not depend on the model.
func validate(e network.Edit) error {
	kinds, picksArc, ends := 0, e.Arc != 0 || e.Between != nil, cmp.Or(e.Between, e.RemoveBetween)
	for _, is := range []bool{
		e.Arc != 0, e.Between != nil, e.Node != "", e.Add != nil,
		e.Remove != 0, e.RemoveBetween != nil, e.RemoveNode != "", hasVectors(e),
	} {
		if is {
			kinds++
		}
	}
	hasValues := e.Cost != nil || e.Capacity != nil || e.Lower != nil || e.Uncapacitated
	switch {
	case kinds != 1:
		return errors.New("it must have exactly one of arc, from and to, node, add, remove and remove_node, " +
			"or else some of costs, capacities and supplies")
	case ends != nil && (ends.From == "" || ends.To == ""):
		return errors.New("from and to go together")
	case hasValues && !picksArc && e.Add == nil:
		return errors.New("cost, capacity and lower go only with arc or add, or with from and to")
	case (e.Supply != nil) != (e.Node != ""):
		return errors.New("node and supply go together")
	case picksArc && !hasValues:
		return errors.New("the arc needs a cost, a capacity or a lower bound to change")
	case e.Add != nil && (e.Add.From == "" || e.Add.To == "" || e.Cost == nil):
		return errors.New("add needs from, to and cost")
	case e.Uncapacitated && e.Capacity != nil:
		return errors.New("the arc cannot both have a capacity and be uncapacitated")
	}
	if closes(e) {
		e.Cost = nil
	}
	return cmp.Or(validateNumber("cost", e.Cost), validateNumber("capacity", e.Capacity),
		validateNumber("lower bound", e.Lower), validateNumber("supply", e.Supply))
}

func closes(e network.Edit) bool { return e.Cost != nil && e.Cost.IsInf() }

func validateNumber(what string, d *network.Decimal) error {
	if d == nil {
		return nil
	}
	text, err := d.MarshalJSON()
	switch {
	case err != nil:
		return fmt.Errorf("the %s %v is not finite", what, d)
	case len(text) > mostDigits:
		return fmt.Errorf("the %s has %d digits written out in full, and the limit is %d", what, len(text), mostDigits)
	}
	return nil
}

func (t *table) withValues(arc network.Arc, e network.Edit) (network.Arc, error) {
	switch {
	case closes(e):
		arc.Cost, arc.Forbidden = network.Decimal{}, true
	case e.Cost != nil:
		arc.Cost, arc.Forbidden = t.signed(*e.Cost), false
	}
	if e.Lower != nil {
		arc.Lower = *e.Lower
	}
	if e.Capacity != nil {
		arc.Upper, arc.Uncapacitated = *e.Capacity, false
	}
	if e.Uncapacitated {
		arc.Upper, arc.Uncapacitated = network.Decimal{}, true
	}
	if !arc.Uncapacitated && arc.Upper.Cmp(arc.Lower) < 0 {
		return arc, fmt.Errorf("the capacity %v is below the lower bound %v", arc.Upper, arc.Lower)
	}
	if arc.Forbidden && (arc.Lower.Sign() > 0 || !arc.Uncapacitated && arc.Upper.Sign() < 0) {
		return arc, errors.New("its cost is inf, but its bounds would call for some flow; give it a cost that is finite")
	}
	return arc, nil
}

func (t *table) add(e network.Edit) error {
	tail, tailErr := t.findOrMakeNode(e.Add.From)
	head, headErr := t.findOrMakeNode(e.Add.To)
	arc, err := t.withValues(network.Arc{Uncapacitated: true}, e)
	if err := cmp.Or(tailErr, headErr, err); err != nil {
		return err
	}
	return t.addOwnArc(tail, head, arc)
}

func (t *table) editNode(name string, e network.Edit) error {
	v, found := t.findNode(name)
	switch {
	case !found:
		return fmt.Errorf("there is no node %.80q; a node is made by the first add that names it", name)
	case e.Supply != nil:
		t.setSupply(v, *e.Supply)
	default:
		t.removeNode(v)
	}
	return nil
}

// pickArc returns the arc that an edit changes or removes.
func (t *table) pickArc(e network.Edit) (int32, error) {
	ends := cmp.Or(e.Between, e.RemoveBetween)
	if ends == nil {
		return t.findArc(cmp.Or(e.Arc, e.Remove))
	}
	tail, hasTail := t.findNode(ends.From)
	head, hasHead := t.findNode(ends.To)
	switch {
	case !hasTail:
		return 0, fmt.Errorf("there is no node %.80q", ends.From)
	case !hasHead:
		return 0, fmt.Errorf("there is no node %.80q", ends.To)
	}
	arcs := t.ownArcsBetween(tail, head)
	switch len(arcs) {
	case 0:
		return 0, fmt.Errorf("there is no arc from %.80q to %.80q", ends.From, ends.To)
	case 1:
		return arcs[0], nil
	}
	return 0, fmt.Errorf("%d arcs lead from %.80q to %.80q, such as %d and %d; pick one by its number",
		len(arcs), ends.From, ends.To, t.arcs.number[arcs[0]], t.arcs.number[arcs[1]])
}

func (t *table) findArc(number int) (int32, error) {
	a, found := t.arcs.find(number)
	switch {
	case found:
		return a, nil
	case number < 1 || number > t.arcs.last:
		return 0, fmt.Errorf("there is no arc %d: the arcs are 1 to %d", number, t.arcs.last)
	}
	return 0, fmt.Errorf("arc %d has been removed", number)
}

func (t *table) findNode(name string) (int32, bool) {
	if id, isID := t.asID(name); isID {
		return t.nodes.find(id)
	}
	v, found := t.named[norm.NFC.String(name)]
	return v, found
}

func (t *table) asID(name string) (id int, isID bool) {
	id, err := strconv.Atoi(name)
	return id, err == nil && !t.numbersAreNames
}

func (t *table) findOrMakeNode(name string) (int32, error) {
	if v, found := t.findNode(name); found {
		return v, nil
	}
	id, isID := t.asID(name)
	switch {
	case isID && (id < 1 || id > highestNewNode):
		return 0, fmt.Errorf("a node's id must be from 1 to %d, and %d is not", highestNewNode, id)
	case isID:
		return t.addNode(id, ""), nil
	case len(name) > longestName || !utf8.ValidString(name) || strings.TrimSpace(name) == "":
		return 0, fmt.Errorf("the name %.80q is blank, is not UTF-8, or has over %d bytes", name, longestName)
	}
	return t.addNode(t.nodes.last+1, name), nil
}
