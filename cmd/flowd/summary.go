package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/network"
)

// summarise writes a result for people: the verdict first.
func summarise(w io.Writer, r *network.Result, a advice.Advice) error {
	var out strings.Builder
	for _, fact := range report.Summary(r, a) {
		fmt.Fprintf(&out, "%-10s %s\n", fact.Label, printable(fact.Text))
	}
	_, err := io.WriteString(w, out.String())
	return err
}
