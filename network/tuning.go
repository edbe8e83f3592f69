package network

// leastPerCore is the fewest arcs or states that are worth a goroutine of their own.
// It is a judgement, with no benchmark on record.
const leastPerCore = 1 << 15
