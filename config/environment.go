package config

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/viper"
)

// serviceLink matches, as NAME=VALUE, the variables that Kubernetes sets for each Service.
// Those of a Service named flowd-nats look like keys of the section nats.
var serviceLink = regexp.MustCompile(
	`^\w+_(SERVICE_HOST=|SERVICE_PORT(_\w+)?=|PORT=(tcp|udp|sctp)://|PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?=)`)

func variableOf(key string) string {
	return "FLOWD_" + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

// bindEnvironment refuses an unknown variable only within a section, since other
// programs set such names as FLOWD_PORT. An empty variable counts as unset.
func bindEnvironment(v *viper.Viper, known []string) error {
	var variables, sections []string
	for _, key := range known {
		variables = append(variables, variableOf(key))
		v.MustBindEnv(key, variableOf(key))
		if section, _, nested := strings.Cut(key, "."); nested {
			sections = append(sections, variableOf(section+"."))
		}
	}
	for _, setting := range os.Environ() {
		name, value, _ := strings.Cut(setting, "=")
		if value == "" || slices.Contains(variables, name) || serviceLink.MatchString(setting) {
			continue
		}
		if slices.ContainsFunc(sections, func(section string) bool { return strings.HasPrefix(name, section) }) {
			return fmt.Errorf("%s is not the variable of any configuration key", name)
		}
	}
	return nil
}
