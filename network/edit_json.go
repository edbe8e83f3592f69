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
		Cost     any      `json:"cost,omitempty"`
		Capacity any      `json:"capacity,omitempty"`
		Lower    *Decimal `json:"lower,omitempty"`
	}
	out := struct {
		Arc int `json:"arc,omitempty"`
		values
		Add        *values  `json:"add,omitempty"`
		Node       string   `json:"node,omitempty"`
		Supply     *Decimal `json:"supply,omitempty"`
		Remove     any      `json:"remove,omitempty"`
		RemoveNode string   `json:"remove_node,omitempty"`
	}{Arc: e.Arc, Node: e.Node, Supply: e.Supply, RemoveNode: e.RemoveNode}
	switch {
	case e.Remove != 0 && e.RemoveBetween != nil:
		return nil, errors.New("an edit has both Remove and RemoveBetween")
	case e.Remove != 0:
		out.Remove = e.Remove
	case e.RemoveBetween != nil:
		out.Remove = values{From: e.RemoveBetween.From, To: e.RemoveBetween.To}
	}
	v := values{Lower: e.Lower}
	switch {
	case e.Cost != nil && e.Cost.IsInf():
		v.Cost = "inf"
	case e.Cost != nil:
		v.Cost = e.Cost
	}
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
	} else {
		v.From, v.To = e.Add.From, e.Add.To
		out.Add = &v
	}
	if e.Between != nil {
		out.From, out.To = e.Between.From, e.Between.To
	}
	text, err := json.Marshal(out)
	if err != nil {
		return nil, err
	}
	return e.withVectors(text)
}

// withVectors adds the edit's vectors to a JSON object. [json.Marshal] would take longer to check them than to write them.
func (e *Edit) withVectors(object []byte) ([]byte, error) {
	keys, object := [...]string{`"costs":`, `"capacities":`, `"supplies":`}, object[:len(object)-1]
	for k, v := range [...]*Vector{e.Costs, e.Capacities, e.Supplies} {
		if v == nil {
			continue
		}
		text, err := (*editVector)(v).MarshalJSON()
		if err != nil {
			return nil, err
		}
		if len(object) > len("{") {
			object = append(object, ',')
		}
		object = append(append(object, keys[k]...), text...)
	}
	return append(object, '}'), nil
}

// UnmarshalJSON reads an edit, and refuses any key that it does not know.
func (e *Edit) UnmarshalJSON(text []byte) error {
	*e = Edit{}
	return editFields.read(e, text)
}

// fields has a reader for each key of a JSON object.
type fields map[string]func(e *Edit, raw []byte) error

var editFields = allFields(valueFields, endFields(func(e *Edit) **Ends { return &e.Between }), fields{
	"arc":         func(e *Edit, raw []byte) error { return readArc(&e.Arc, raw) },
	"node":        func(e *Edit, raw []byte) error { return readNode(&e.Node, raw) },
	"remove_node": func(e *Edit, raw []byte) error { return readNode(&e.RemoveNode, raw) },
	"supply":      func(e *Edit, raw []byte) error { return readNumber(&e.Supply, raw) },
	"costs":       func(e *Edit, raw []byte) error { return readVector(&e.Costs, raw) },
	"capacities":  func(e *Edit, raw []byte) error { return readVector(&e.Capacities, raw) },
	"supplies":    func(e *Edit, raw []byte) error { return readVector(&e.Supplies, raw) },
	"add": func(e *Edit, raw []byte) error {
		e.Add = new(Ends)
		return addFields.read(e, raw)
	},
	"remove": func(e *Edit, raw []byte) error {
		if raw[0] != '{' {
			return readArc(&e.Remove, raw)
		}
		e.RemoveBetween = new(Ends)
		return removeFields.read(e, raw)
	},
})

var (
	addFields    = allFields(valueFields, endFields(func(e *Edit) **Ends { return &e.Add }))
	removeFields = endFields(func(e *Edit) **Ends { return &e.RemoveBetween })
	valueFields  = fields{
		"cost": func(e *Edit, raw []byte) error {
			if e.Cost == nil && isInfinity(raw) {
				e.Cost = &Decimal{large: plusInfinity}
				return nil
			}
			return readNumber(&e.Cost, raw)
		},
		"lower": func(e *Edit, raw []byte) error { return readNumber(&e.Lower, raw) },
		"capacity": func(e *Edit, raw []byte) error {
			if isNoLimit(raw) {
				e.Uncapacitated = true
				return nil
			}
			return readNumber(&e.Capacity, raw)
		},
	}
)

func isNoLimit(raw []byte) bool { return string(raw) == "null" || isInfinity(raw) }

func isInfinity(raw []byte) bool {
	return slices.Contains([]string{`"inf"`, `"infinity"`}, strings.ToLower(string(raw)))
}

// endFields reads from and to into one of an edit's fields.
func endFields(field func(*Edit) **Ends) fields {
	ends := func(e *Edit) *Ends {
		p := field(e)
		if *p == nil {
			*p = new(Ends)
		}
		return *p
	}
	return fields{
		"from": func(e *Edit, raw []byte) error { return readNode(&ends(e).From, raw) },
		"to":   func(e *Edit, raw []byte) error { return readNode(&ends(e).To, raw) },
	}
}

func allFields(parts ...fields) fields {
	all := fields{}
	for _, part := range parts {
		maps.Copy(all, part)
	}
	return all
}

func (f fields) read(e *Edit, text []byte) error {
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
		if err := f[key](e, raw); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func readNumber(p **Decimal, raw []byte) error {
	if *p != nil {
		return errors.New("it is given twice")
	}
	*p = new(Decimal)
	return (*p).UnmarshalJSON(raw)
}

func readArc(p *int, raw []byte) (err error) {
	*p, err = strconv.Atoi(string(raw))
	if err != nil || *p < 1 {
		return fmt.Errorf("%.40s is not an arc's number; they start at 1", raw)
	}
	return nil
}

func readNode(p *string, raw []byte) error {
	if _, err := strconv.Atoi(string(raw)); err == nil {
		*p = string(raw)
		return nil
	}
	if err := json.Unmarshal(raw, p); err != nil || *p == "" {
		return fmt.Errorf("%.40s is not a node's name or id", raw)
	}
	return nil
}
