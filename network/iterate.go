package network

// Iterate is a point on the way to a solution. It is no solution: it may break any constraint, and nothing has checked it.
// The residuals of its result say how far off it is. It can start another solve. Its fields are as those of a [Result].
type Iterate struct {
	Flows    Vector `json:"flows,omitzero"`
	Prices   Vector `json:"prices,omitzero"`
	Unrouted Vector `json:"unrouted,omitzero"`
	Added    *Added `json:"added,omitempty"`
	Names    *Names `json:"names,omitempty"`
	Shared
	X      Vector `json:"x,omitzero"`
	Duals  Vector `json:"duals,omitzero"`
	Values Vector `json:"values,omitzero"`
}
