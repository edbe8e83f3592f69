package config

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// highestPriority is that of the word "high", and longestLabel is in bytes.
const highestPriority, longestLabel = 9, 200

// output lists the options that leave the answer as it is. They belong to one job, so they have no configured default.
func (o *Options) output() []option {
	return []option{
		count("progress-every", &o.ProgressEvery, "report progress after so many iterations, not by the clock", math.MaxInt64),
		toggle("keep-iterate", &o.KeepIterate, "at a limit, keep the last iterate in the result, for --warm-start"),
		field("label", "text", "a name for the job, which lists of jobs show", &o.Label, parseLabel,
			fmt.Sprintf("one line of at most %d bytes", longestLabel)),
		field("priority", "count", "from 0 to 9: the job passes those in the queue that have less", &o.Priority, parsePriority,
			fmt.Sprintf("normal, high, or a whole number from 0 to %d", highestPriority)),
	}
}

func parseLabel(text string) (string, bool) {
	return text, len(text) <= longestLabel && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func parsePriority(text string) (int, bool) {
	switch strings.ToLower(text) {
	case "normal":
		return 0, true
	case "high":
		return highestPriority, true
	}
	n, err := parseCount(text)
	return int(n), err == nil && n >= 0 && n <= highestPriority
}
