package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/digest"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/network"
)

// summarise writes a result for people: the verdict first.
func summarise(w io.Writer, r *network.Result, a advice.Advice) error {
	var out strings.Builder
	for _, fact := range withDigest(report.Summary(r, a), r) {
		fmt.Fprintf(&out, "%-10s %s\n", fact.Label, printable(fact.Text))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// withDigest puts the lines of a plan and of its findings before those that say how it was solved.
func withDigest(facts []report.Fact, r *network.Result) []report.Fact {
	at := slices.IndexFunc(facts, func(fact report.Fact) bool { return fact.Label == "residuals" || fact.Label == "method" })
	if at < 0 {
		at = len(facts)
	}
	var lines []report.Fact
	for _, line := range digest.Of(r) {
		lines = append(lines, report.Fact{Label: line.Label, Text: line.Text})
	}
	return slices.Insert(facts, at, lines...)
}
