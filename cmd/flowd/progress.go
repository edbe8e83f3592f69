package main

import (
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/network"
)

// ticker shows progress on standard error, if that is a terminal or progress was asked for.
type ticker struct {
	// asked says that it was. scrolls gives each report a line of its own, as asking does.
	asked, scrolls bool
	shown          bool
}

func onTerminal() bool { return term.IsTerminal(int(os.Stderr.Fd())) }

// reporter returns nil where there is nothing to show, which spares the solver from measuring.
func (t *ticker) reporter() func(network.Progress) {
	switch {
	case t.asked || t.scrolls && onTerminal():
		return func(p network.Progress) { fmt.Fprintln(os.Stderr, progressLine(p)) }
	case !onTerminal():
		return nil
	}
	return func(p network.Progress) {
		line := progressLine(p)
		if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
			line = line[:min(len(line), width-1)]
		}
		fmt.Fprint(os.Stderr, "\r", line, "\x1b[K")
		t.shown = true
	}
}

func (t *ticker) clear() {
	if t.shown {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

func progressLine(p network.Progress) string {
	count := p.Iteration
	switch {
	case p.Stalled != "":
		return printable(fmt.Sprintf("%6.1fs waiting for %s", p.Seconds, p.Stalled))
	case p.Total > 0:
		return printable(fmt.Sprintf("%6.1fs %s: %d of %d", p.Seconds, p.Phase, p.Done, p.Total))
	case p.Unmeasured || p.Phase == network.PhaseStart:
		return printable(fmt.Sprintf("%6.1fs %s", p.Seconds, p.Phase))
	case p.Phase == network.PhaseFinish:
		count = p.Pivots
	}
	distance := report.Residuals(p.Residuals)
	if p.ErrorBound != nil {
		distance = fmt.Sprintf("error at most %.1e", *p.ErrorBound)
	}
	if p.Epsilon != nil && p.Surplus != nil {
		distance = fmt.Sprintf("epsilon %.1e  surplus %.1e  gap %.1e", *p.Epsilon, *p.Surplus, p.Residuals.Gap)
	}
	return printable(fmt.Sprintf("%6.1fs %-7s %7d  %s  objective %.9g", p.Seconds, p.Phase, count, distance, p.Objective))
}
