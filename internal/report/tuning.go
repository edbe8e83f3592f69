package report

// These values are judgements, made by looking at pages.
const (
	// mostRows keeps a page to about a megabyte for each table, which a browser sorts at once.
	mostRows = 10_000
	// mostNodesDrawn and mostArcsDrawn are as many as a reader can follow.
	mostNodesDrawn, mostArcsDrawn = 80, 160
	// mostArcsWithIdle is the largest network whose unused arcs are drawn too.
	mostArcsWithIdle = 40
	// mostArcsSearched is the largest problem in which to look for a flow small enough to draw.
	mostArcsSearched = 100_000
	// mostPoints is about one for each pixel of a chart's width.
	mostPoints = 800
)
