package bridge

import (
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

const mdpHeader = "idstatefrom,idaction,idstateto,probability,reward\n"

func TestMDPInAnyOrderWithAnyIds(t *testing.T) {
	want := &network.MDP{
		States: []int64{-3, 10, 99}, FirstAction: []int32{0, 1, 3, 3}, Actions: []int64{5, 1, 2}, Reward: []float64{1500, 4, 0.5},
		FirstTransition: []int32{0, 2, 3, 4}, Next: []int32{1, 2, 1, 0}, Probability: []float64{0.25, 0.75, 1, 0.5},
	}
	for _, file := range []string{
		mdpHeader + "10,2,-3,0.5,1\n-3,5,10,0.25,0\n10,1,10,1,4\n-3,5,99,.75,2e3",
		"Our plan;;;;\n\nAction;\"Id State From\";Next state;Probability;Reward (EUR)\n" +
			"5;-3;10;0,25;0\n5;-3;99;0,75;2.000\n;;;;\n1;10;10;1;4,0\n2;10;-3;0,5;1\n",
	} {
		got, warnings, err := Read(strings.NewReader(file))
		if err != nil || !reflect.DeepEqual(got, want) || len(warnings) != 1 ||
			!strings.Contains(warnings[0], "state 10, action 2") {
			t.Errorf("%q: got %+v, %v, %v", file, got, warnings, err)
		}
	}
}

func TestBadMDPNamesThePlaceAndTheCause(t *testing.T) {
	for rows, want := range map[string]string{
		"":                             "no rows",
		"1,7,1,0.6,0\n1,7,2,0.6,0\n":   "state 1, action 7: the probabilities add up to 1.2",
		"1,7,1,-0.5,0\n":               "line 2: state 1, action 7",
		"1.5,7,1,1,0\n":                "line 2: the idstatefrom",
		"1,7,1,1,\n":                   "line 2: the reward is missing",
		"1,7,1,0,5,3\n":                "line 2: the row has 6 cells",
		"1,7,1,1,0\n1,8,1":             "cut short",
		"1,7,1,1,\"0\n":                "never closed",
		"1,7,1,\"0,5\",1\n1,7,2,0.5,1": "different decimal marks",
	} {
		refused(t, mdpHeader+rows, want)
	}
	refused(t, strings.ReplaceAll(mdpHeader, ",", ";")+"1;1;1;1;1,250\n", "decimal mark or a thousands separator")
}

func TestMDPRoundTrip(t *testing.T) {
	var file strings.Builder
	want := netgen.GridMDP(5, 2, 1)
	if err := Write(&file, want, CSV); err != nil {
		t.Fatal(err)
	}
	got := read(t, file.String()).(*network.MDP)
	for a, reward := range got.Reward {
		if d := reward - want.Reward[a]; d*d < 1e-30 {
			got.Reward[a] = want.Reward[a]
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
