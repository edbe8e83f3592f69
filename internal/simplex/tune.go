package simplex

import (
	"os"
	"strconv"
)

func env(name string, v float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return v
}

var (
	Debug = os.Getenv("DEBUG") != ""
	Block = env("BLOCK", 1)
	Renum = env("RENUM", 1)
	Grow = env("GROW", 16)
	Mix = env("MIX", 0)
	ColdWidth = env("COLD", 0)
	Width = env("WIDTH", 0.03)
	Near = env("NEAR", 2)
	StatShift, StatRuns, StatRenum, StatPath, StatDegen, StatPriced int64
)
