package config

// findings lists the options that ask about a result. They belong to one problem, so they have no configured default.
func (o *Options) findings() []option {
	return []option{
		toggle("routes", &o.Routes, "give the flows as routes from supplies to demands, with each demand's cost to serve"),
		toggle("ranges", &o.Ranges, "say how far each arc's cost may move, and what more of each limit is worth"),
		nodes("ranges-at", &o.RangesAt, "ranges for the arcs at these nodes, where * matches any text; it may repeat"),
		nodes("each-closed", &o.EachClosed, "a scenario that closes each such node, where * matches any text; it may repeat"),
	}
}

// HasQuestions reports whether the options ask for routes, ranges or closed nodes.
func (o Options) HasQuestions() bool {
	return o.Routes || o.Ranges || o.RangesAt != "" || o.EachClosed != ""
}

// WithoutQuestions returns the options that ask only for the solve.
func (o Options) WithoutQuestions() Options {
	o.Routes, o.Ranges, o.RangesAt, o.EachClosed = false, false, "", ""
	return o
}
