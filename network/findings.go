package network

import "fmt"

// The columns of a planner's tables, as a [Cell] and a [Setting] name them.
const (
	ColumnCost           = "cost"
	ColumnCapacity       = "capacity"
	ColumnLower          = "lower"
	ColumnYield          = "yield"
	ColumnLoss           = "loss"
	ColumnLeadTime       = "lead time"
	ColumnSupply         = "supply"
	ColumnDemand         = "demand"
	ColumnProductionCost = "production cost"
	ColumnPenalty        = "penalty"
	ColumnStorage        = "storage"
	ColumnHoldingCost    = "holding cost"
	ColumnOpeningStock   = "opening stock"
)

// Findings are the answers to a planner's questions about a result. Each is there only if it was asked for,
// but for Shortages and Binding. Nodes go by name, or else by their number from 1.
type Findings struct {
	// Routes add up to the flows. CostToServe adds up those that end at each demand.
	Routes      []Route   `json:"routes,omitzero"`
	CostToServe []Service `json:"cost_to_serve,omitempty"`

	// The flows stay optimal exactly while an arc's cost, which is CostNow, is from CostLow to CostHigh. Nil is no limit.
	// RangedArcs numbers the entries from 1, if only some arcs were asked for.
	CostLow    []*Decimal `json:"cost_low,omitzero"`
	CostNow    []*Decimal `json:"cost_now,omitzero"`
	CostHigh   []*Decimal `json:"cost_high,omitzero"`
	RangedArcs []int      `json:"ranged_arcs,omitzero"`
	// Margins has the limits that are reached, and the supplies.
	Margins []Margin `json:"margins,omitempty"`

	// Scenarios are in the order in which they were given.
	Scenarios []Outcome `json:"scenarios,omitempty"`

	Obstacles
}

// Range is one entry of the ranges. Its arc is numbered from 1, and has no cost Now if it is closed.
type Range struct {
	Arc            int
	Low, Now, High *Decimal
}

// Ranges returns the entries of CostLow, CostNow and CostHigh together.
func (f *Findings) Ranges() (ranges []Range) {
	for i := range min(len(f.CostLow), len(f.CostNow), len(f.CostHigh)) {
		each := Range{i + 1, f.CostLow[i], f.CostNow[i], f.CostHigh[i]}
		if i < len(f.RangedArcs) {
			each.Arc = f.RangedArcs[i]
		}
		ranges = append(ranges, each)
	}
	return ranges
}

// Obstacles says what keeps an infeasible problem from having a plan.
type Obstacles struct {
	// Shortages is what the closest plan leaves undone, and Binding the limits that keep it from doing more.
	Shortages []Shortage `json:"shortages,omitempty"`
	Binding   []Cell     `json:"binding,omitempty"`
}

// Route is a way from a supply to a demand, or round a cycle.
type Route struct {
	Nodes []string `json:"nodes"`
	// Arcs are numbered from 1. There is none where a node supplies itself.
	Arcs []int `json:"arcs"`
	// Flow is what leaves. Cost is for each unit of that, with its production, handling and holding.
	Flow Decimal `json:"flow"`
	Cost Decimal `json:"cost"`
	// Arrives is set if yields make it differ from Flow.
	Arrives   *Decimal `json:"arrives,omitempty"`
	Commodity string   `json:"commodity,omitempty"`
	// Period is that in which the route starts, and Until that in which it ends. Departures has the period for each arc.
	Period     string   `json:"period,omitempty"`
	Until      string   `json:"until,omitempty"`
	Departures []string `json:"departures,omitempty"`
	// Cycle says that the route ends where it starts, and Kept that it ends in the last period's stock.
	Cycle bool `json:"cycle,omitempty"`
	Kept  bool `json:"kept,omitempty"`
}

// Service is what a node receives of a commodity in all periods, and what all of that costs.
type Service struct {
	Node      string  `json:"node"`
	Commodity string  `json:"commodity,omitempty"`
	Delivered Decimal `json:"delivered"`
	Cost      Decimal `json:"cost"`
}

// UnitCost returns the mean cost of what is delivered, in floating point.
func (s Service) UnitCost() Decimal {
	if s.Delivered.Sign() == 0 {
		return Decimal{}
	}
	return FloatDecimal(s.Cost.Float64() / s.Delivered.Float64())
}

// Cell is one number of a problem's tables. It belongs either to an arc or to a node.
type Cell struct {
	Column string `json:"column"`
	Arc    int    `json:"arc,omitempty"`
	From   string `json:"from,omitempty"`
	To     string `json:"to,omitempty"`
	Node   string `json:"node,omitempty"`
	Scope
	Value Decimal `json:"value"`
}

// Place names the cell's arc or node, with its scope.
func (c Cell) Place() string {
	if c.Arc > 0 {
		return fmt.Sprintf("%.60s → %.60s%v", c.From, c.To, c.Scope)
	}
	return fmt.Sprintf("%.60s%v", c.Node, c.Scope)
}

// String names the cell, as in "the supply of Leeds in March".
func (c Cell) String() string {
	if c.Column == ColumnLower {
		return "the lower bound of " + c.Place()
	}
	return "the " + c.Column + " of " + c.Place()
}

// Margin is what one more unit of a limit saves, or gains.
type Margin struct {
	Cell
	Worth Decimal `json:"worth"`
	// Units is how many more are each worth that much. It is nil if there is no end to them.
	Units *Decimal `json:"units"`
}

// Shortage is how much of a demand, a supply, an opening stock or a lower bound cannot be met.
type Shortage struct {
	Cell
	Short Decimal `json:"short"`
}

// Scenario is some changes to a problem. Its rules apply in order.
type Scenario struct {
	Name  string
	Rules []Rule
}

// Rule changes the arcs that From and To match, or else the nodes that Node matches. A * matches any text.
// The names of the scope are patterns too. An empty one stands for all.
type Rule struct {
	From, To, Node string
	Scope
	Settings []Setting
	// Closed, if set, closes an arc or every arc at a node, or takes back an earlier rule that did.
	Closed *bool
	// Place starts a message about the rule.
	Place string
}

// Setting gives a column a new value. If it is Relative, the value is a share to add: 0.1 stands for +10%.
type Setting struct {
	Column   string
	Value    Decimal
	Relative bool
}

// Outcome is what a scenario comes to. Its status has been checked against the changed problem.
type Outcome struct {
	Name      string   `json:"name"`
	Status    Status   `json:"status"`
	Objective *Decimal `json:"objective,omitempty"`
	// Change is the objective less that of the unchanged problem, if both have one.
	Change *Decimal `json:"change,omitempty"`
	Exact  bool     `json:"exact"`
	Method string   `json:"method,omitempty"`
	// Costs and Shortfall are set for a [Plan].
	Costs     *Costs   `json:"costs,omitempty"`
	Shortfall *Decimal `json:"shortfall,omitempty"`
	// Moved has the few arcs whose flow differs most from the unchanged problem's, the most first.
	Moved       []Move   `json:"moved,omitempty"`
	Explanation string   `json:"explanation,omitempty"`
	Warnings    []string `json:"warnings,omitempty"`
}

// Move is an arc's flow before a scenario, and in it.
type Move struct {
	Arc    int     `json:"arc"`
	From   string  `json:"from"`
	To     string  `json:"to"`
	Before Decimal `json:"before"`
	After  Decimal `json:"after"`
}
