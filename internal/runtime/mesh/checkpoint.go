package mesh

// Checkpoint is where an iterative method stood. It is stored, so its fields keep
// their names and meanings.
type Checkpoint struct {
	Method     string
	Iterations int64
	Step       float64 // the method's step size, such as λ
	// Primal holds the flows or values, and Dual the prices. If Indices is set, it
	// says whose the entries of Primal are, and the others are zero.
	Indices      []int32
	Primal, Dual []float64
}
