package network

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// ParseBatch reads a batch from JSON. The error is an [*Error] that names the edit at fault.
func ParseBatch(text []byte) (Batch, error) {
	const form = `a batch must be one JSON object, {"edits": [...]}`
	var lists map[string][]json.RawMessage
	err := json.Unmarshal(text, &lists)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Batch{}, Errorf(CodeBadInput, "%s: at byte %d: %v", form, syntax.Offset, err)
	}
	if err != nil || len(lists) != 1 || lists["edits"] == nil {
		return Batch{}, Errorf(CodeBadInput, form)
	}
	batch := Batch{Edits: make([]Edit, len(lists["edits"]))}
	for i, raw := range lists["edits"] {
		if err := batch.Edits[i].UnmarshalJSON(raw); err != nil {
			return Batch{}, Errorf(CodeBadInput, "edit %d: %v", i+1, err)
		}
	}
	return batch, nil
}

// MarshalJSON writes the edit as docs/models.md describes.
func (e Edit) MarshalJSON() ([]byte, error) {
	type values struct {
		From     string   `json:"from,omitempty"`
		To       string   `json:"to,omitempty"`
		Cost     *Decimal `json:"cost,omitempty"`
		Capacity any      `json:"capacity,omitempty"`
		Lower    *Decimal `json:"lower,omitempty"`
	}
	out := struct {
		Arc int `json:"arc,omitempty"`
		values
		Add        *values  `json:"add,omitempty"`
		Node       string   `json:"node,omitempty"`
		Supply     *Decimal `json:"supply,omitempty"`
		Remove     int      `json:"remove,omitempty"`
		RemoveNode string   `json:"remove_node,omitempty"`
	}{Arc: e.Arc, Node: e.Node, Supply: e.Supply, Remove: e.Remove, RemoveNode: e.RemoveNode}
	v := values{Cost: e.Cost, Lower: e.Lower}
	switch {
	case e.Uncapacitated && e.Capacity != nil:
		return nil, errors.New("an edit has both Capacity and Uncapacitated")
	case e.Uncapacitated:
		v.Capacity = "inf"
	case e.Capacity != nil:
		v.Capacity = e.Capacity
	}
	if e.Add == nil {
		out.values = v
		return json.Marshal(out)
	}
	v.From, v.To = e.Add.From, e.Add.To
	out.Add = &v
	return json.Marshal(out)
}

// UnmarshalJSON reads an edit, and refuses any key that it does not know.
func (e *Edit) UnmarshalJSON(text []byte) error {
	*e = Edit{}
	fields := e.valueFields()
	fields["arc"], fields["remove"] = arcField(&e.Arc), arcField(&e.Remove)
	fields["node"], fields["remove_node"] = nodeField(&e.Node), nodeField(&e.RemoveNode)
	fields["supply"] = numberField(&e.Supply)
	fields["add"] = func(raw []byte) error {
		e.Add = new(Ends)
		inner := e.valueFields()
		inner["from"], inner["to"] = nodeField(&e.Add.From), nodeField(&e.Add.To)
		return inner.read(raw)
	}
	return fields.read(text)
}

// fields has a reader for each key of a JSON object.
type fields map[string]func(raw []byte) error

func (e *Edit) valueFields() fields {
	capacity := func(raw []byte) error {
		if slices.Contains([]string{`null`, `"inf"`, `"infinity"`}, strings.ToLower(string(raw))) {
			e.Uncapacitated = true
			return nil
		}
		return numberField(&e.Capacity)(raw)
	}
	return fields{"cost": numberField(&e.Cost), "lower": numberField(&e.Lower), "capacity": capacity}
}

func (f fields) read(text []byte) error {
	in := json.NewDecoder(bytes.NewReader(text))
	if open, _ := in.Token(); open != json.Delim('{') {
		return fmt.Errorf("%.40s is not a JSON object", text)
	}
	var seen []string
	for in.More() {
		token, err := in.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		var raw json.RawMessage
		if err := in.Decode(&raw); err != nil {
			return err
		}
		switch {
		case f[key] == nil:
			return fmt.Errorf("the key %.40q is not one of %s", key, strings.Join(slices.Sorted(maps.Keys(f)), ", "))
		case slices.Contains(seen, key):
			return fmt.Errorf("%s is given twice", key)
		}
		seen = append(seen, key)
		if err := f[key](raw); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func numberField(p **Decimal) func([]byte) error {
	return func(raw []byte) error {
		if *p != nil {
			return errors.New("it is given twice")
		}
		*p = new(Decimal)
		return (*p).UnmarshalJSON(raw)
	}
}

func arcField(p *int) func([]byte) error {
	return func(raw []byte) (err error) {
		*p, err = strconv.Atoi(string(raw))
		if err != nil || *p < 1 {
			return fmt.Errorf("%.40s is not an arc's number; they start at 1", raw)
		}
		return nil
	}
}

func nodeField(p *string) func([]byte) error {
	return func(raw []byte) error {
		if _, err := strconv.Atoi(string(raw)); err == nil {
			*p = string(raw)
			return nil
		}
		if err := json.Unmarshal(raw, p); err != nil || *p == "" {
			return fmt.Errorf("%.40s is not a node's name or id", raw)
		}
		return nil
	}
}
