package simplex

// These values are judged by `go run ./bench`, on the families named beside them.
const (
	// On a detour, shortest paths may do so much work for each arc (sparse, unwrap).
	detourWork float64 = 3
	// maxDetours is how often the simplex breaks off for shortest paths. Each detour costs a new tree (sparse).
	maxDetours = 2
	// A detour pays when there are over idlePerUnrouted idle nodes for each one with unrouted flow (sparse).
	idlePerUnrouted = 32

	// The first penalty is this share of the reduced cost within which arcs are candidates (sparse, transport).
	firstPenaltyShare = 20
	// From an earlier optimum it is this share, which takes 10% to 55% less work (sparse, transport; supplychain is level).
	resumedPenaltyShare = 4
	// On a dense network, the cheapest arcs are taken to tie if all are below this cost.
	tiedNear = 2
	// From cold on a sparse network, the first penalty is small only if one node in nodesPerTerminal has
	// a surplus or a deficit (tracking, streets).
	nodesPerTerminal = 64
	// The penalty grows by these factors: from cold on a dense network, on a sparse one, and from any other start.
	// Against a factor of 4, the first saves about a third of the work, and the last a tenth.
	gentleGrowth, coldGrowth, warmGrowth float64 = 1.5, 4, 8
	// A stage is quiet if it has under one pivot for so many nodes.
	nodesPerQuietPivot = 4

	// candidatesPerNode is the most that one pass selects for a node, each way, on a dense network (clouds).
	candidatesPerNode = 8

	// A block has at least leastBlock arcs, and those of nodesPerBlock nodes. It grows by blockPerTouch
	// for each node or run that a pivot touches, in the mean over effortSpan pivots (all families).
	leastBlock, nodesPerBlock, blockPerTouch, effortSpan = 16, 4, 5, 64
)

// The work, against pricing one arc, as a regression of the time on these counts gives it.
const (
	// A pivot pays for each node of its cycle, each ancestor that it climbs to, and each run of prices that it shifts.
	workToPivot, workPerCycleNode, workToClimb, workPerRun = 20, 2, 8, 20
	// A new tree pays for each node and arc.
	workToHang, workToStartArc = 30, 3
	// A selection pays for each node, each arc that it has to rank, and each new candidate.
	workToPlace, workToThin, workToList = 20, 13, 8
)
