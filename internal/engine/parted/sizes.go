package parted

// These count the arrays of a shard and of its part, with a fifth more for messages.
const (
	bytesPerArc, bytesPerNode = 96, 96
	// bytesPerNodeOfWhole is what reading and checking take for each node of the whole network.
	bytesPerNodeOfWhole = 48
)

const (
	// mostHeldNumbers is the most flows and prices of a result that is held in memory, and so may travel in a message.
	mostHeldNumbers = 1 << 16
	bufferSize      = 64 << 10
)
