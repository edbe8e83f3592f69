package load

import (
	"bufio"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/matrix"
	"github.com/flowd-engine/flowd/internal/format/multiflow"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/network"
)

// workbook is a workbook's sheets, sorted by their headings.
type workbook struct {
	*format.Source
	sheets []*xlsx.Sheet
	used   map[grid.Grid]bool
	// scenarios marks the sheets that hold them. They are no part of the problem.
	scenarios map[grid.Grid]bool

	processes, arcs, nodes []*table.Table
	guessed, costless      []*table.Table // tables of arcs, for want of better ones
	trips                  []*table.Table
	amounts                []amounts
	matrices               []*matrix.Shape
	wide                   []amounts // with a column for each period. Each may be among the matrices too.
}

// amounts is a table that may hold the supplies or the demands, though no heading says so.
type amounts struct {
	*table.Table
	side table.Margin
}

func openWorkbook(s *format.Source, in *bufio.Reader) (*workbook, error) {
	isWanted := func(name string) bool { return table.MarginOf(s, "", []byte(name)) != table.SetAside }
	sheets, err := xlsx.Open(in, &s.Limits, isWanted)
	if err != nil {
		return nil, err
	}
	w := &workbook{Source: s, sheets: sheets, used: map[grid.Grid]bool{}, scenarios: map[grid.Grid]bool{}}
	for _, sh := range sheets {
		if !sh.Hidden || table.HasRole(s, sh.Name()) {
			w.sort(sh)
		}
	}
	if len(w.arcs) == 0 {
		w.arcs = w.guessed
	}
	if len(w.arcs) == 0 && len(w.matrices) == 0 {
		w.arcs = w.costless
	}
	if len(w.arcs) > 0 || slices.ContainsFunc(w.matrices, func(m *matrix.Shape) bool { return !w.isWide(m) }) {
		w.takeWide()
	}
	w.takeLimits()
	return w, nil
}

func (w *workbook) isWide(m *matrix.Shape) bool {
	return slices.ContainsFunc(w.wide, func(a amounts) bool { return a.Rows == m.Rows })
}

// takeWide settles that the sheets with a column for each period hold amounts, since the arcs are elsewhere.
// One that does not say what it holds, such as "Prices", yields to one that is named for its side.
func (w *workbook) takeWide() {
	w.matrices = slices.DeleteFunc(w.matrices, w.isWide)
	for _, a := range w.wide {
		isRival := func(b amounts) bool { return b.side == a.side && b.NamesItsSide() }
		if a.NamesItsSide() || a.NamesItsValues() || !slices.ContainsFunc(w.wide, isRival) {
			w.amounts = append(w.amounts, a)
		}
	}
	w.wide = nil
}

// takeLimits adds to the arcs the sheets that only limit them in some periods, if the nodes may have periods.
func (w *workbook) takeLimits() {
	timed := w.Nodes != nil || slices.ContainsFunc(w.nodes, (*table.Table).HasPeriods) ||
		slices.ContainsFunc(w.amounts, func(a amounts) bool { return a.HasPeriods() })
	if !timed || w.MaxFlow || !slices.ContainsFunc(w.arcs, (*table.Table).HasCosts) {
		return
	}
	for _, t := range w.costless {
		if t.LimitsPeriods() {
			w.arcs = append(w.arcs, t)
		}
	}
}

func (w *workbook) sort(sh *xlsx.Sheet) {
	if table.FindScenarios(w.Source, sh) != nil {
		w.scenarios[sh] = true
		return
	}
	switch known := table.Find(w.Source, sh); {
	case known == nil:
		w.sortUnsure(sh)
	case known.IsProcess():
		w.processes = append(w.processes, known)
	case known.HasCosts():
		w.arcs = append(w.arcs, known)
	default:
		w.costless = append(w.costless, known)
	}
}

// sortUnsure sorts a sheet whose headings may be read in several ways.
func (w *workbook) sortUnsure(sh *xlsx.Sheet) {
	guess, nodes, m := table.GuessArcs(w.Source, sh), table.FindNodes(w.Source, sh), matrix.Find(w.Source, sh)
	unnamed, side := table.FindAmounts(w.Source, sh)
	wide, wideSide := table.FindWide(w.Source, sh)
	switch {
	case guess != nil && (nodes == nil || !nodes.HasAmounts()):
		w.guessed = append(w.guessed, guess)
	case m != nil && m.HasMarginRow():
		w.matrices = append(w.matrices, m)
	case nodes != nil:
		w.nodes = append(w.nodes, nodes)
	case wide != nil:
		w.wide = append(w.wide, amounts{wide, wideSide})
		if m != nil {
			w.matrices = append(w.matrices, m)
		}
	case unnamed != nil:
		w.amounts = append(w.amounts, amounts{unnamed, side})
	case m != nil:
		w.matrices = append(w.matrices, m)
	}
}

// readWorkbook reads arcs or a matrix, with any nodes, or a decision process.
func readWorkbook(s *format.Source, in *bufio.Reader) (network.Problem, error) {
	w, err := openWorkbook(s, in)
	if err != nil {
		return nil, err
	}
	defer w.warnOfUnused()
	if hasCosts := len(w.matrices) > 0 || slices.ContainsFunc(w.arcs, (*table.Table).HasCosts); hasCosts && !s.MaxFlow {
		w.findTrips()
	}
	hasOwnNodes := s.Nodes == nil && w.hasNodes()
	s.HasNodeTable = s.HasNodeTable || hasOwnNodes
	problem, err := w.readProblem()
	if _, isProcess := problem.(*network.MDP); err != nil || isProcess || !hasOwnNodes {
		return problem, err
	}
	if len(w.nodes) == 0 && s.Named == nil { // A matrix with margins has all its amounts.
		return problem, nil
	}
	n, err := networkOf(s, problem)
	if err != nil {
		return nil, err
	}
	return &n.Network, w.readNodes(n)
}

// findTrips looks for trips among the sheets that have two ends and no costs.
func (w *workbook) findTrips() {
	for _, t := range w.costless {
		if trips := table.FindTrips(w.Source, t.Rows); trips != nil {
			w.trips = append(w.trips, trips)
		}
	}
}

func (w *workbook) hasNodes() bool { return len(w.nodes)+len(w.amounts)+len(w.trips) > 0 }

func (w *workbook) readProblem() (network.Problem, error) {
	switch {
	case len(w.arcs) > 0:
		return table.ReadArcs(new(format.Named), w.use(w.arcs)...)
	case len(w.processes) == 1:
		return w.use(w.processes)[0].Read()
	case len(w.matrices) == 1:
		w.used[w.matrices[0].Rows] = true
		return w.matrices[0].Read()
	case len(w.matrices) > 1:
		return nil, format.BadInput("the sheets %.40q and %.40q both hold a matrix; "+
			"set one aside, as in --column '%.40[2]s=ignore'", w.matrices[0].Rows.Name(), w.matrices[1].Rows.Name())
	case len(w.scenarios) > 0:
		return nil, format.BadInput("the workbook has no arcs; a sheet with a column scenario holds scenarios, and never arcs")
	case len(w.nodes) > 0:
		return nil, errOnlyNodes
	}
	return nil, format.BadInput("the workbook needs a sheet headed from, to and cost, one matrix, or one decision process; " +
		"other headings need their roles, as in --column Start=from")
}

// readNodes reads the tables of nodes, and then those of amounts that give a side that is still missing, or else those of trips.
func (w *workbook) readNodes(n *format.Named) error {
	if err := table.ReadNodes(n, w.use(w.nodes)...); err != nil {
		return err
	}
	var has [table.DemandMargin + 1]bool
	has[table.SupplyMargin], has[table.DemandMargin] = format.SidesOf(&n.Network)
	var needed []*table.Table
	for _, a := range w.amounts {
		if !has[a.side] || table.HasRole(w.Source, a.Rows.Name()) || a.NamesItsValues() {
			needed = append(needed, a.Table)
		}
	}
	if err := table.ReadNodes(n, w.use(needed)...); err != nil {
		return err
	}
	// Beside supplies, such a sheet is more likely a record of past shipments.
	if supplies, demands := format.SidesOf(&n.Network); supplies || demands || multiflow.IsShared(w.Source) {
		return nil
	}
	return table.ReadTrips(n, w.use(w.trips)...)
}

// use notes that the sheets of some tables are used, and returns the tables.
func (w *workbook) use(tables []*table.Table) []*table.Table {
	for _, t := range tables {
		w.used[t.Rows] = true
	}
	return tables
}

// warnOfUnused names each sheet that has something on it, but has not been read.
func (w *workbook) warnOfUnused() {
	w.Place = nil
	hasNumbers := func(r grid.Row) bool { return slices.ContainsFunc(r.Cells, grid.IsNumber) }
	for _, sh := range w.sheets {
		switch {
		case w.scenarios[sh]:
			if !w.WithScenarios {
				w.Notef("the sheet %.40q holds scenarios; to compare them, give the workbook as --scenarios too", sh.Name())
			}
			continue
		case sh.Hidden && !w.used[sh]:
			w.WarnOfSome("the sheet %.40q is hidden, and is not used", sh.Name())
		case !w.used[sh] && len(sh.Preview()) > 0:
			w.WarnOfSome("the sheet %.40q is not used", sh.Name())
		case sh.HiddenRow > 0:
			w.Warnf("the sheet %.40q has hidden rows, such as row %d; they are used like the others", sh.Name(), sh.HiddenRow)
		}
		if !w.used[sh] && slices.ContainsFunc(sh.Preview(), hasNumbers) {
			w.Skipped = append(w.Skipped, format.Skipped{Noun: "sheet", Name: sh.Name()})
		}
	}
}
