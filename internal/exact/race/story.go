package race

import (
	"fmt"
	"strings"
)

// role is what an entrant is in the race for.
type role int

const (
	simplexAlone role = iota
	shortestPaths
	barrierMethod
	finishingSimplex
	finishingScaling
)

func (r role) followsBarrier() bool { return r == finishingSimplex || r == finishingScaling }

// Story is what a race tried, and what won. If it is given to several races, it tells of the first.
type Story struct {
	// Method is the winner's name in the table of methods, or "" while there is none.
	Method    string
	sentences []string
}

// String returns the story in whole sentences.
func (s *Story) String() string { return strings.Join(s.sentences, " ") }

func (s *Story) dropped(r role) {
	if s.Method != "" {
		return
	}
	who := "The simplex was tried, and fell behind."
	if r == shortestPaths {
		who = "Shortest paths were tried, and routed the flow too slowly."
	}
	s.sentences = append(s.sentences, who)
}

func (s *Story) won(r role, steps int64) {
	if s.Method != "" {
		return
	}
	var sentence string
	switch r {
	case simplexAlone:
		s.Method, sentence = "simplex", "The simplex finished first."
	case shortestPaths:
		s.Method, sentence = "paths", "Shortest paths finished before the simplex."
	case finishingScaling:
		s.Method, sentence = "scaling", fmt.Sprintf("The barrier method stopped after %d steps, and cost scaling finished.", steps)
	default:
		s.Method, sentence = "barrier", fmt.Sprintf("The barrier method took %d steps, and the simplex finished from there.", steps)
	}
	s.sentences = append(s.sentences, sentence)
}
