package network

// Edit is one change to a live model. It sets exactly one of Arc, Between, Node, Add, Remove, RemoveBetween and
// RemoveNode, or else some of the vectors. Arcs go by number, from 1, or by their ends. Nodes go by name, or by
// id in decimal digits. A value that is nil stays as it was.
type Edit struct {
	// Arc is the arc whose values are replaced. Between picks it by its ends, which no other arc may share.
	Arc     int
	Between *Ends
	// Add holds the ends of a new arc, which takes the next number. A node that it names for the
	// first time is made. The arc needs a Cost, and has no upper bound unless it has a Capacity.
	Add *Ends
	// These are the values for Arc, Between or Add. Uncapacitated takes the upper bound away.
	// A Cost of plus infinity, from [FloatDecimal], closes the arc until it gets another.
	Cost, Capacity, Lower *Decimal
	Uncapacitated         bool

	// Node is the node whose Supply is replaced.
	Node   string
	Supply *Decimal

	// Remove or RemoveBetween is an arc to remove. RemoveNode is a node to remove, with its supply and its arcs.
	Remove        int
	RemoveBetween *Ends
	RemoveNode    string

	// These replace the values of all arcs, or of all nodes. Their entries are in the order of a [ModelResult]'s.
	// Plus infinity, in a vector made by [Floats], closes an arc as its cost and is no limit as its capacity.
	Costs, Capacities, Supplies *Vector
}

// Ends are the nodes that an arc joins.
type Ends struct{ From, To string }

// Batch is edits that apply in order, and whole or not at all.
type Batch struct {
	Edits []Edit `json:"edits"`
}

// Answer is what one version of a live model comes to.
type Answer struct {
	// Version is 0 on opening, and one more for each batch.
	Version int64  `json:"version"`
	Status  Status `json:"status"`
	// These are as in a [Result].
	Objective    *Decimal     `json:"objective,omitempty"`
	Exact        bool         `json:"exact"`
	Method       string       `json:"method,omitempty"`
	SolveSeconds float64      `json:"solve_seconds"`
	Explanation  string       `json:"explanation,omitempty"`
	Certificate  *Certificate `json:"certificate,omitempty"`
	Warnings     []string     `json:"warnings,omitempty"`
	// Added has the numbers of the arcs that the batch added, in order.
	Added []int `json:"added,omitempty"`
	// Changes lists, by number, the arcs whose flow differs from the last optimal version's. A removed
	// arc's flow is 0, and so is every flow before version 0. Only an optimal version has changes.
	Changes []Change `json:"changes"`
	// Object names the stored object that holds the whole answer, where that does not fit a message.
	Object string `json:"object,omitempty"`
}

// Change is an arc's new flow.
type Change struct {
	Arc  int     `json:"arc"`
	Flow Decimal `json:"flow"`
	// From and To are the arc's ends, as an [Edit] names them.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
}

// ModelResult is the whole result of one version of a live model. Arc k's flow is entry k−1 of Flows, and
// likewise for a node's id. What has been removed has the entry 0.
type ModelResult struct {
	Version int64 `json:"version"`
	Result
	// Once millions of numbers are out of use, the vectors leave them out. ArcNumbers then has
	// the number of each entry of Flows, or NodeIDs the id of each entry of Prices.
	ArcNumbers []int `json:"arc_numbers,omitempty"`
	NodeIDs    []int `json:"node_ids,omitempty"`
}
