package store

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
)

// longestText bounds a text of a description, in bytes, so that a record stays short.
const longestText = 200

// Description is what a record tells people of its job.
type Description struct {
	File    string      `json:"file,omitempty"`
	Options api.Options `json:"options,omitempty"`
}

// Describe leaves out what is no option.
func Describe(file string, options map[string]string) Description {
	d := Description{File: shortened(file), Options: api.Options{}}
	var parsed config.Options
	for _, name := range slices.Sorted(maps.Keys(options)) {
		_ = parsed.Set(name, options[name]) // A refusal tells of that.
	}
	for name, text := range parsed.All() {
		d.Options[name] = shortened(text)
	}
	return d
}

func shortened(text string) string {
	if len(text) > longestText {
		text = text[:longestText] + "…"
	}
	return strings.ToValidUTF8(text, "")
}

// size returns about the bytes that it adds to a record.
func (d Description) size() int {
	data, _ := json.Marshal(d) // strings
	return len(data) - len("{}")
}

// Priority returns the option of that name.
func (d Description) Priority() int {
	var parsed config.Options
	_ = parsed.Set("priority", d.Options["priority"]) // With none, it stays 0.
	return parsed.Priority
}
