package graph

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
)

// tripTable reads a TNTP table of trips: a line "Origin 1", and then entries such as "2 : 100.0;".
type tripTable struct {
	*format.Source
	n      *format.Named
	origin string
	total  float64
}

// ReadTrips reads TNTP's trips between the nodes of a network. The format lists every pair, so a zero is no trip.
func ReadTrips(s *format.Source, n *format.Named) error {
	metadata, err := readMetadata(s)
	if err != nil {
		return err
	}
	if _, hasLinks := metadata.counts[tntpLinks]; hasLinks {
		return s.Errorf("this is a TNTP table of links, and not one of trips")
	}
	r := &tripTable{Source: s, n: n}
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		if err := r.line(line); err != nil {
			return s.Errorf("%w", err)
		}
	}
	if r.total == 0 {
		return s.Errorf("the table has no trips")
	}
	const rounding = 1e-4 // Files print their entries to few digits.
	if declared := metadata.total; declared > 0 && math.Abs(r.total-declared) > rounding*declared {
		s.Notef("the trips add up to %.9g, but the file declares %.9g; it may be cut short", r.total, declared)
	}
	return nil
}

func (r *tripTable) line(line []byte) error {
	line, _, _ = bytes.Cut(line, []byte{'~'})
	if fields := text.Fields(nil, line); len(fields) == 2 && bytes.EqualFold(fields[0], []byte("origin")) {
		r.origin = r.Decode(fields[1])
		return nil
	}
	for entry := range bytes.SplitSeq(line, []byte{';'}) {
		if err := r.entry(text.Trim(entry)); err != nil {
			return err
		}
	}
	return nil
}

func (r *tripTable) entry(entry []byte) error {
	destination, digits, isPair := bytes.Cut(entry, []byte{':'})
	switch {
	case len(entry) == 0:
		return nil
	case !isPair:
		return fmt.Errorf("%.40q must read DESTINATION : AMOUNT", entry)
	case r.origin == "":
		return errors.New("the trips must follow a line such as \"Origin 1\"")
	}
	amount, err := r.Limits.Decimal(text.Trim(digits))
	if err != nil || amount.Sign() == 0 {
		return err
	}
	r.total += amount.Float64()
	return r.AddTrip(r.n, r.origin, r.Decode(text.Trim(destination)), amount)
}
