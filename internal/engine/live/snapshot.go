package live

import (
	"cmp"
	"maps"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// Snapshot is all of a model at one version, by slot. It is stored as JSON, so its keys must keep their meaning.
type Snapshot struct {
	Latest   network.Answer    `json:"latest"`
	Options  map[string]string `json:"options"`
	Maximize bool              `json:"maximize"`
	Balance  network.Balance   `json:"balance"`
	ColdWork int64             `json:"cold_work"`

	NodeIDs         []int            `json:"node_ids"`
	LastNode        int              `json:"last_node"`
	Names           map[int32]string `json:"names"`
	NumbersAreNames bool             `json:"numbers_are_names"`
	Supply          network.Vector   `json:"supply"`
	Prices          network.Vector   `json:"prices"`

	ArcNumbers    []int          `json:"arc_numbers,omitzero"`
	LastArc       int            `json:"last_arc"`
	Tail          []int32        `json:"tail,omitzero"`
	Head          []int32        `json:"head,omitzero"`
	Lower         network.Vector `json:"lower,omitzero"`
	Upper         network.Vector `json:"upper,omitzero"`
	Uncapacitated []bool         `json:"uncapacitated,omitzero"`
	Cost          network.Vector `json:"cost,omitzero"`
	Flows         network.Vector `json:"flows,omitzero"`
	Gone          []int          `json:"gone"`
	GoneEnds      [][2]string    `json:"gone_ends,omitempty"`

	Forbidden  map[int32]bounds `json:"forbidden,omitempty"`
	Twins      map[int32]int32  `json:"twins,omitempty"`
	Entries    map[int32]int32  `json:"entries,omitempty"`
	Undirected bool             `json:"undirected,omitempty"`
}

// Snapshot shares the model's memory, so it must be written out before the model is used again.
func (m *Model) Snapshot() *Snapshot {
	t, n := m.table, &m.table.net
	s := &Snapshot{
		Latest: m.latest, Options: maps.Collect(m.options.All()), Maximize: t.maximize, Balance: t.balance, ColdWork: m.coldWork,
		NodeIDs: t.nodes.number, LastNode: t.nodes.last, Names: t.names, NumbersAreNames: t.numbersAreNames,
		Supply: n.Supply, Prices: m.currentPrices(),
		ArcNumbers: t.arcs.number, LastArc: t.arcs.last, Tail: n.Tail, Head: n.Head,
		Lower: n.Lower, Upper: n.Upper, Uncapacitated: n.Uncapacitated, Cost: n.Cost, Flows: t.flows,
		Forbidden: t.forbidden, Twins: t.twins, Entries: t.entries, Undirected: t.undirected,
	}
	for _, c := range t.gone {
		s.Gone, s.GoneEnds = append(s.Gone, c.Arc), append(s.GoneEnds, [2]string{c.From, c.To})
	}
	return s
}

// Restore makes a model of a snapshot, which it keeps. The error is a [*network.Error].
func Restore(s *Snapshot, env job.Env) (*Model, error) {
	t := &table{
		net: network.Network{
			Supply: s.Supply, Tail: s.Tail, Head: s.Head,
			Lower: s.Lower, Upper: s.Upper, Uncapacitated: s.Uncapacitated, Cost: s.Cost,
		},
		arcs: newNumbering(s.ArcNumbers, s.LastArc), nodes: newNumbering(s.NodeIDs, s.LastNode),
		names: map[int32]string{}, numbersAreNames: s.NumbersAreNames, forbidden: map[int32]bounds{},
		flows: s.Flows, question: question{maximize: s.Maximize, balance: s.Balance, undirected: s.Undirected},
	}
	for k, number := range s.Gone {
		t.gone = append(t.gone, network.Change{Arc: number})
		if k < len(s.GoneEnds) { // The second release stored none.
			t.gone[k].From, t.gone[k].To = s.GoneEnds[k][0], s.GoneEnds[k][1]
		}
	}
	t.twins, t.entries = map[int32]int32{}, map[int32]int32{}
	maps.Copy(t.twins, s.Twins)
	maps.Copy(t.entries, s.Entries)
	maps.Copy(t.names, s.Names)
	maps.Copy(t.forbidden, s.Forbidden)
	nodes, arcs := t.net.Size()
	err := t.net.Validate()
	if len(s.NodeIDs) != nodes || s.Prices.Len() > nodes || len(s.ArcNumbers) != arcs || s.Flows.Len() != arcs {
		err = refuted("its lists differ in length")
	}
	var options config.Options
	for name, text := range s.Options {
		err = cmp.Or(err, options.Set(name, text))
	}
	if err != nil {
		return nil, network.Errorf(network.CodeInternal, "the model's snapshot is damaged: %v", err)
	}
	t.derive()
	m := newModel(t, options, env)
	m.prices, m.coldWork, m.latest, m.stale = s.Prices, s.ColdWork, s.Latest, true
	return m, nil
}

// Replay takes a model to its next version without solving, from a batch and the answer that it got. So the flows are
// the ones that were reported, whichever of several optima a solver would pick now. After an error the model is of no use.
func (m *Model) Replay(edits []network.Edit, answer *network.Answer) error {
	t := m.table
	if answer.Version != m.latest.Version+1 {
		return network.Errorf(network.CodeInternal, "version %d cannot follow version %d", answer.Version, m.latest.Version)
	}
	m.dropMirror()
	if _, err := t.apply(edits); err != nil {
		return network.Errorf(network.CodeInternal, "version %d cannot be replayed: %v", answer.Version, err)
	}
	for _, change := range answer.Changes {
		if a, found := t.arcs.find(change.Arc); found {
			t.setOwnFlow(a, change.Flow)
		}
	}
	if answer.Status == network.StatusOptimal {
		t.gone = nil
	}
	t.journal = journal{}
	m.latest, m.stale = *answer, true
	m.latest.Changes = nil
	return nil
}
