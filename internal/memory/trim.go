package memory

import "slices"

// Trim returns s, or a tight copy if s uses under a quarter of a sizeable array. A list that is
// trimmed whenever it shrinks holds memory for what it has, and not for the most that it ever had.
func Trim[T any](s []T) []T {
	const sizeable = 64
	if cap(s) < sizeable || len(s) >= cap(s)/4 {
		return s
	}
	return slices.Clone(s)
}
