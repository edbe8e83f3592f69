package presolve

const (
	// With more than mostArcsPerNode, the few arcs of the nodes that could go are not worth a survey.
	mostArcsPerNode = 16
	// A reduction costs a new instance, so it must remove one node or arc in leastGainShare.
	leastGainShare = 25
	// Forced nodes free their neighbours in turn, so a search for more is worth it from one node in leastForcedShare.
	leastForcedShare = 1000
	// An arc is contracted if it can carry all but one part in narrowerShare of what may come to it.
	narrowerShare = 8
	// These are the work for each arc, as profiles apportion it.
	workToSurvey, workToReduce = 2, 12
)
