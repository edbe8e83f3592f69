package lpfile

import (
	"io"
	"math"

	"github.com/flowd-engine/flowd/internal/format"
)

var generatedName = format.NewPattern(`^([RX]\d+|OBJECTIVE)$`)

// speller chooses how a program's names and bounds are written.
type speller struct {
	aliases  io.Writer
	comment  byte
	canSpell func(name string) bool
	taken    map[string]bool
	tooLarge bool
}

func newSpeller(aliases io.Writer, comment byte, canSpell func(string) bool) speller {
	return speller{aliases: aliases, comment: comment, canSpell: canSpell, taken: map[string]bool{}}
}

// name returns the user's own name if the format can spell it, and otherwise the generated one.
func (s *speller) name(own, generated string) string {
	key := generated[:1] + own
	switch {
	case own == "" || own == generated:
		return generated
	case s.canSpell(own) && !generatedName().MatchString(own) && !s.taken[key]:
		s.taken[key] = true
		return own
	}
	format.WriteAlias(s.aliases, s.comment, generated, own)
	return generated
}

// bound returns what to print for a bound: its exact form if it has one. It notes a bound
// so large that it would be read as infinite.
func (s *speller) bound(x float64, exact any) any {
	s.tooLarge = s.tooLarge || math.Abs(x) >= infiniteBound
	if exact == nil {
		return x
	}
	return exact
}
