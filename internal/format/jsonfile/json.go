package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// document is a problem in JSON, as docs/problem.schema.json describes it: a
// network, perhaps with commodities or trips; with lanes a plan; or with variables a program.
type document struct {
	Schema string `json:"$schema,omitempty"`

	Maximize    bool               `json:"maximize,omitempty"`
	Balance     network.Balance    `json:"balance,omitempty"`
	Congestion  network.Congestion `json:"congestion,omitempty"`
	Commodities []jsonName         `json:"commodities,omitempty"`

	Periods []jsonName `json:"periods,omitempty"`
	Sites   []jsonSite `json:"sites,omitempty"`
	Lanes   []jsonLane `json:"lanes,omitzero"`

	Source  *jsonName    `json:"source,omitempty"`
	Sink    *jsonName    `json:"sink,omitempty"`
	Nodes   []jsonNode   `json:"nodes,omitempty"`
	Arcs    []jsonArc    `json:"arcs,omitzero"`
	Budgets []jsonBudget `json:"budgets,omitempty"`
	Trips   []jsonTrip   `json:"trips,omitempty"`

	Sense       string           `json:"sense,omitempty"`
	Constant    jsonNumber       `json:"constant,omitempty"`
	Variables   []jsonVariable   `json:"variables,omitzero"`
	Constraints []jsonConstraint `json:"constraints,omitempty"`
}

// jsonName is a string, or a number as it is written.
type jsonName string

func (n *jsonName) UnmarshalJSON(raw []byte) error {
	if raw[0] == '-' || raw[0]-'0' <= 9 {
		*n = jsonName(raw)
		return nil
	}
	if string(raw) == notANumber {
		return errors.New("a name is NaN")
	}
	return json.Unmarshal(raw, (*string)(n))
}

// notANumber is what the guard makes of a bare NaN.
const notANumber = `"NaN"`

// jsonNumber is a float64 that cannot be null, which would otherwise pass for 0.
type jsonNumber float64

func (x *jsonNumber) UnmarshalJSON(raw []byte) error {
	number, err := strconv.ParseFloat(string(raw), 64)
	if err != nil {
		return fmt.Errorf("a cost or a coefficient is %.40s, but must be a finite number", raw)
	}
	*x = jsonNumber(number)
	return nil
}

// jsonInfinity returns the sign of the infinity that a string such as "inf" spells, or 0.
func jsonInfinity(raw []byte) int {
	switch word := bytes.Trim(raw, `"`); {
	case format.IsInfinite(word):
		return 1
	case format.IsMinusInfinite(word):
		return -1
	}
	return 0
}
