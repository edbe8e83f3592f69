package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/flowd-engine/flowd/internal/text"
)

const defaultsSection = "defaults."

// Load returns [Default], changed by the YAML file at path if there is one, and
// then by FLOWD_* variables. An unknown key is an error.
func Load(path string) (Config, error) {
	v, known := viper.New(), keys()
	if path != "" {
		if err := readFile(v, path, known); err != nil {
			return Config{}, fmt.Errorf("%s: %w", path, err)
		}
	}
	if err := bindEnvironment(v, known); err != nil {
		return Config{}, err
	}
	c := Default()
	if err := v.Unmarshal(&c, viper.DecodeHook(decodeValue)); err != nil {
		if field, ok := errors.AsType[*mapstructure.DecodeError](err); ok {
			return c, fmt.Errorf("%s: %w", field.Name(), field.Unwrap())
		}
		return c, err
	}
	for _, key := range known {
		if name, ok := strings.CutPrefix(key, defaultsSection); ok && v.GetString(key) != "" {
			if err := c.Defaults.Set(strings.ReplaceAll(name, "_", "-"), v.GetString(key)); err != nil {
				return c, fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return c, c.Limits.validate()
}

// keys lists every key, with dots between its levels.
func keys() []string {
	all := fieldKeys("", reflect.TypeFor[Config]())
	for _, option := range new(Options).table() {
		all = append(all, defaultsSection+strings.ReplaceAll(option.name, "-", "_"))
	}
	return all
}

func fieldKeys(section string, t reflect.Type) (keys []string) {
	for field := range t.Fields() {
		switch key := field.Tag.Get("mapstructure"); {
		case key == "-":
		case field.Type.Kind() == reflect.Struct:
			keys = append(keys, fieldKeys(section+key+".", field.Type)...)
		default:
			keys = append(keys, section+key)
		}
	}
	return keys
}

var (
	beyondASCII   = regexp.MustCompile(`[^[:ascii:]\x{a0}]`)
	spaceAfterKey = regexp.MustCompile(`^(\w+):\x{a0}`)
)

func readFile(v *viper.Viper, path string, known []string) error {
	raw, err := os.ReadFile(path)
	if err != nil {
		return errors.Unwrap(err) // the caller names the path
	}
	raw, err = io.ReadAll(text.NewReader(bytes.NewReader(raw)))
	if err != nil {
		return err
	}
	content, guessed := text.UTF8(bytes.TrimRight(raw, "\x1a"))
	if guessed { // a comment may be in any code page, but a password or a path must not be guessed
		content = beyondASCII.ReplaceAllString(content, string(utf8.RuneError))
	}
	if strings.HasPrefix(strings.TrimSpace(content), "```") { // YAML's own message would name neither line nor character.
		return errors.New("the file starts with a Markdown code fence; remove the lines that start with ```")
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(untab(content)), &document); err != nil || len(document.Content) == 0 {
		return err
	}
	settings, err := settingsOf(document.Content[0], "", known)
	if section, ok := settings.(map[string]any); ok {
		return v.MergeConfigMap(section)
	}
	return err
}

// untab turns the tabs and no-break spaces that indent a line or follow its key into spaces, since YAML refuses them.
func untab(content string) string {
	var out strings.Builder
	for line := range strings.Lines(content) {
		rest := strings.TrimLeft(line, " \t\u00a0")
		indent := line[:len(line)-len(rest)]
		out.WriteString(strings.NewReplacer("\t", "  ", "\u00a0", " ").Replace(indent))
		out.WriteString(spaceAfterKey.ReplaceAllString(rest, "$1: "))
	}
	return out.String()
}

// settingsOf checks the keys of a section, and keeps each value as it was typed:
// YAML's own guesses would turn the password 0123 into 83.
func settingsOf(node *yaml.Node, key string, known []string) (any, error) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	leaf := slices.Contains(known, key)
	switch {
	case node.Tag == "!!null":
		return nil, nil
	case strings.ContainsRune(node.Value, utf8.RuneError):
		return nil, fmt.Errorf("line %d: the value of %s is not UTF-8; save the file as UTF-8", node.Line, key)
	case leaf && node.Kind == yaml.ScalarNode:
		return node.Value, nil
	case leaf && key == membersKey:
		members, err := yaml.Marshal(node)
		return string(members), err
	case leaf:
		return nil, fmt.Errorf("line %d: %s takes one value", node.Line, key)
	case node.Kind != yaml.MappingNode:
		return nil, fmt.Errorf("line %d: expected keys with values, as in \"name: alpha\"", node.Line)
	}
	section := map[string]any{}
	for pair := range slices.Chunk(node.Content, 2) {
		name := strings.ToLower(pair[0].Value)
		full := strings.TrimPrefix(key+"."+name, ".")
		if _, repeated := section[name]; repeated {
			return nil, fmt.Errorf("line %d: the key %s is repeated", pair[0].Line, full)
		}
		if !slices.ContainsFunc(known, func(k string) bool { return k == full || strings.HasPrefix(k, full+".") }) {
			return nil, fmt.Errorf("line %d: %s is not a configuration key", pair[0].Line, full)
		}
		var err error
		section[name], err = settingsOf(pair[1], full, known)
		if err != nil {
			return nil, err
		}
	}
	return section, nil
}

const membersKey = "cluster.members"

// decodeValue reads the types that viper does not, from text.
func decodeValue(_, to reflect.Type, value any) (any, error) {
	written, ok := value.(string)
	if !ok {
		return value, nil
	}
	switch to {
	case reflect.TypeFor[time.Duration]():
		return time.ParseDuration(written)
	case reflect.TypeFor[Bytes]():
		size, err := humanize.ParseBytes(written)
		if err != nil || size > 1<<62 || strings.Contains(written, ",") {
			return nil, fmt.Errorf("%q is not a size such as 512MB or 4GiB", written)
		}
		return size, nil
	case reflect.TypeFor[int](), reflect.TypeFor[int64]():
		return parseCount(written)
	case reflect.TypeFor[bool]():
		var on bool
		return &on, yaml.Unmarshal([]byte(written), &on)
	case reflect.TypeFor[[]Member]():
		var members []Member
		decoder := yaml.NewDecoder(strings.NewReader(written))
		decoder.KnownFields(true)
		return &members, decoder.Decode(&members)
	}
	return value, nil
}
