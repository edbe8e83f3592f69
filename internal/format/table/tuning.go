package table

// These values are judgements, not measurements.
const (
	// sampledRows is how many rows show whether a column that is not used holds numbers.
	sampledRows = 200
	// unusedShown is how many such columns of one table are named.
	unusedShown = 50

	// roundedPlaces is the fewest decimals that suggest a rounded probability.
	roundedPlaces = 4
	// sumNoise is the error that adding probabilities in float64 may bring, for each of them.
	sumNoise = 0x1p-51
)
