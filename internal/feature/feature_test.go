package feature

import (
	"reflect"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

// A new field must either give a problem a feature, or be listed here as one that every consumer takes.
func TestEachFieldOfAProblemIsCommonOrGivesAFeature(t *testing.T) {
	for problem, common := range map[network.Problem][]string{
		new(network.Network): {
			"Supply", "Tail", "Head", "Lower", "Upper", "Cost", "Uncapacitated", "Forbidden", "Names",
			"Source", "Sink", "OneWay", // These only qualify another field.
		},
		new(network.Matrix): {"Kind", "Rows", "Columns", "Supply", "Cost", "Forbidden", "Capacity", "Names"},
		new(network.LP):     {"Maximize", "Constant", "Rows", "Columns"},
	} {
		plain, value := Of(problem), reflect.ValueOf(problem).Elem()
		for field, v := range value.Fields() {
			if slices.Contains(common, field.Name) {
				continue
			}
			switch v.Kind() {
			case reflect.Bool:
				v.SetBool(true)
			case reflect.Int:
				v.SetInt(int64(network.MaxFlow))
			case reflect.String:
				v.SetString(string(network.BalanceMost))
			case reflect.Slice:
				v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			}
			if Of(problem) == plain {
				t.Errorf("the field %s of %T gives no feature", field.Name, problem)
			}
			v.SetZero()
		}
	}
}

func TestEachFeatureHasAName(t *testing.T) {
	type foreign struct{ network.Problem }
	if last := Set(1) << (len(names) - 1); last != Most || Of(foreign{}).String() != "a problem of an unknown type" {
		t.Errorf("the names end at %b", last)
	}
}
