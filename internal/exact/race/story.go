package race

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Story records who entered a race and who won. A network may need several races, and the story is that of the first.
type Story struct {
	entered []string // their titles
	winner  *win
}

// win is the event that ends a race.
type win struct {
	Candidate
	// source gave the winner its start, if any did, after the progress inherited.
	source    *Candidate
	inherited intflow.Progress
}

func (s *Story) began(e *entrant) {
	if s.winner == nil && e.source == nil {
		s.entered = append(s.entered, e.Title)
	}
}

func (s *Story) won(e *entrant) {
	if s.winner == nil {
		s.winner = &win{Candidate: e.Candidate, inherited: e.inherited}
		if e.source != nil {
			s.winner.source = new(e.source.Candidate)
		}
	}
}

// credited returns the candidate of the table to which the win belongs.
func (w *win) credited() *Candidate { return cmp.Or(w.source, &w.Candidate) }

// Method returns the winner's name in the table of methods, or "" if none has won.
func (s *Story) Method() string {
	if s.winner == nil {
		return ""
	}
	return cmp.Or(s.winner.credited().Method, catalog.Simplex)
}

// String returns the story in whole sentences.
func (s *Story) String() string {
	w := s.winner
	if w == nil {
		return sentence(s.entered, "had begun")
	}
	story := sentence([]string{w.Title}, "finished first")
	if w.source != nil {
		did := fmt.Sprintf("took %d steps, and %s finished from there", w.inherited.Iterations, w.Title)
		story = sentence([]string{w.source.Title}, did)
	}
	losers := slices.DeleteFunc(slices.Clone(s.entered), func(title string) bool { return title == w.credited().Title })
	return strings.TrimSpace(story + " " + sentence(losers, "also ran"))
}

// sentence says what some candidates did. With no titles there is none.
func sentence(titles []string, did string) string {
	if len(titles) == 0 {
		return ""
	}
	list := titles[len(titles)-1]
	if len(titles) > 1 {
		list = strings.Join(titles[:len(titles)-1], ", ") + " and " + list
	}
	return strings.ToUpper(list[:1]) + list[1:] + " " + did + "."
}
