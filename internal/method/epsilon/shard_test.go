package epsilon

import (
	"testing"
	"time"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

// alone is the outbox of a shard whose neighbours never answer.
type alone struct {
	*shard
	own    []mesh.Message
	alarms []mesh.Message
	pushed int64
}

func (a *alone) Done()                                  {}
func (a *alone) Remind(m mesh.Message, _ time.Duration) { a.alarms = append(a.alarms, m) }

func (a *alone) Send(to mesh.ID, m mesh.Message) {
	if to == a.id {
		a.own = append(a.own, m)
	} else if u, ok := m.(*update); ok {
		for _, amount := range u.pushes.values {
			a.pushed += amount
		}
	}
}

func (a *alone) hear(messages ...mesh.Message) {
	for a.own = messages; len(a.own) > 0; a.own = a.own[1:] {
		a.Receive(a.own[0], a)
	}
}

func TestASilentNeighbourHoldsUpNoPush(t *testing.T) {
	p := &intflow.Instance{Supply: []int64{5, -5}, Tail: []int32{0}, Head: []int32{1}, Cost: []int64{3}, Capacity: []int64{9}}
	a := &alone{shard: NewWhole(p, nil).Specs(0, -1)[0].Builder.Part().(*shard)}
	a.hear(&order{serial: 1, task: taskPhase}, &order{serial: 2, task: taskSurvey})
	if a.pushed != 0 {
		t.Error("the surplus did not wait for the survey")
	}
	a.hear(a.alarms...)
	if a.pushed != 5 {
		t.Errorf("%d was pushed once the survey had fallen silent", a.pushed)
	}
}

func TestASurplusMayPassInt64(t *testing.T) {
	g := graph{own: 1, nodes: make([]node, 1), spilled: make([]int32, 1)}
	const pushes = 100
	for _, sign := range []int64{1, -1} {
		for i := range 2 * pushes {
			amount := sign * intflow.FlowLimit
			if i >= pushes {
				amount = -amount
			}
			g.add(0, amount)
			if surplus := sign * g.nodes[0].surplus; surplus < 0 || (surplus == 0) != (i == 2*pushes-1) {
				t.Fatalf("after %d pushes, the surplus is %d", i+1, g.nodes[0].surplus)
			}
		}
	}
}

func TestMessagesOnTheWire(t *testing.T) {
	c := NewCoordinator(Settings{})
	wiretest.Check(t, c, &order{serial: 3, task: taskLift, value: 7, scale: 4},
		`{"kind":"order","from":0,"to":2,"round":3,"longs":[4,7,4]}`)
	head := envelope{1, 3, 9, [streams]int64{8, 7}}
	wiretest.Check(t, c, &update{head, entries{[]int32{0}, []int64{1<<60 + 1}}, entries{[]int32{2}, []int64{5}}},
		`{"kind":"update","from":1,"to":2,"round":3,"ints":[0,2],"longs":[9,1,8,7,1152921504606846977,5]}`)
	for _, kind := range []string{kindOrder, kindUpdate, kindRanks, kindReport, kindPoint} {
		if m := Unpack(mesh.Packet{Kind: kind, Ints: []int32{1}, Longs: []int64{5, 5}}); m != nil {
			t.Errorf("a malformed %s became %+v", kind, m)
		}
	}
}
