package table

// These values are judgements, not measurements.
const (
	// roundedPlaces is the fewest decimals that suggest a rounded probability.
	roundedPlaces = 4
	// sumNoise is the error that adding probabilities in float64 may bring, for each of them.
	sumNoise = 0x1p-51
)
