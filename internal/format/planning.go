package format

import "github.com/flowd-engine/flowd/network"

// Planning is what tables say of periods and of sites. Like [Sharing], it is kept beside the plain network
// until the last table shows what takes effect.
type Planning struct {
	// Sites has the rows of nodes that a plain network cannot keep. Listed marks its throughputs that are among them.
	Sites  []SiteRow
	Listed map[int]bool
	// Periods has each spelling that the nodes' tables use, as it first appears, and PeriodHeading that of their column.
	Periods       []Label
	PeriodHeading string
	// LeadTimes has the headings of those columns, and HoldingHeading that of the holding costs.
	LeadTimes      []Label
	HoldingHeading string
	// Untimed is the first fault of the tables if periods do not take effect, and Timed the first if they do.
	Untimed, Timed error
	// Units has the headings whose units must agree with the others' if periods take effect.
	Units []func() error

	// File starts a message about the file that is being read, unless that is the problem's own.
	File string

	named map[string]bool
}

// Label is the text of a cell, with the words that start a message about it.
type Label struct{ Text, Place string }

// SiteRow is a row of a table of nodes. Its scope is spelt as the file has it.
type SiteRow struct {
	network.Site
	Place string
	// Net is what the row has added to the plain network's supply.
	Net network.Decimal
}

// NotePeriod notes a period that a row of nodes names. Only a new one is asked for its place.
func (p *Planning) NotePeriod(text string, place func() string) {
	if text == "" || p.named[text] {
		return
	}
	if p.named == nil {
		p.named = map[string]bool{}
	}
	p.named[text], p.Periods = true, append(p.Periods, Label{text, place()})
}

// AdmitPlan refuses a plan whose expansion would be past the limits.
func (l Limits) AdmitPlan(p *network.Plan) error {
	copies := int64(max(len(p.Periods), 1)) * int64(max(len(p.Commodities), 1))
	if err := l.AdmitSize(copies*int64(p.Nodes), copies*int64(len(p.Arcs)+p.Nodes)); err != nil {
		return TooLarge("%v; each node and arc counts once for each period and commodity", err)
	}
	return nil
}
