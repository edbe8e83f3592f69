package text

import "strings"

// Matching returns those of some names that a pattern matches, in which * stands for any text.
// Case counts, unless no name would then match.
func Matching(pattern string, count int, name func(int) string) (matched []int) {
	lower := func(name string) string { return strings.ToLower(NameKey(name)) }
	for _, key := range []func(string) string{NameKey, lower} {
		parts := strings.Split(key(pattern), "*")
		for i := range count {
			if pattern == "*" || matches(parts, key(name(i))) {
				matched = append(matched, i)
			}
		}
		if matched != nil {
			break
		}
	}
	return matched
}

// matches takes the parts of a pattern between its stars.
func matches(parts []string, name string) bool {
	rest, starts := strings.CutPrefix(name, parts[0])
	if !starts || len(parts) == 1 {
		return starts && rest == ""
	}
	for _, part := range parts[1 : len(parts)-1] {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			return false
		}
	}
	return strings.HasSuffix(rest, parts[len(parts)-1])
}
