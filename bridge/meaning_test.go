package bridge

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// warned reads a file, and requires a warning that holds some text.
func warned(t *testing.T, file, want string, options ...Option) network.Problem {
	t.Helper()
	p, warnings, err := Read(strings.NewReader(file), options...)
	if err != nil || !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, want) }) {
		t.Fatalf("%.200q: got %q and %v, want the warning %q", file, warnings, err, want)
	}
	return p
}

const smallMPS = "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 1e20\nBOUNDS\n LO b x -1e21\n UP b x 9.9e19\nENDATA\n"

func TestMPSSenseAndInfiniteBounds(t *testing.T) {
	for head, maximize := range map[string]bool{
		"": false, "*SENSE:Maximize\n": true, "*SENSE:Minimize\n": false, "OBJSENSE\n MAX\n": true,
		"*SENSE:Maximize\nOBJSENSE MIN\n": false,
	} {
		p := read(t, head+smallMPS).(*network.LP)
		if x := p.Columns[0]; p.Maximize != maximize || !math.IsInf(p.Rows[0].Upper, 1) || !math.IsInf(x.Lower, -1) ||
			x.Upper != 9.9e19 {
			t.Errorf("%q: got %+v", head, p)
		}
	}
	warned(t, smallMPS+"RHS\n", "follows ENDATA")
}

func TestSeveralSourcesAndSinksAreJoined(t *testing.T) {
	p := warned(t, "p max 3 2\nn 1 s\nn 2 s\nn 3 t\na 1 3 4\na 2 3 5\n", "the 2 sources are joined")
	if got := dimacs(t, p); got != "p max 4 4\nn 4 s\nn 3 t\na 1 3 4\na 2 3 5\na 4 1 inf\na 4 2 inf\n" {
		t.Errorf("got %q", got)
	}
}

func TestAnInfiniteCostForbidsAnArc(t *testing.T) {
	for _, file := range []string{
		"p min 2 1\na 1 2 0 5 inf", "p asn 2 1\nn 1\na 1 2 Inf", "from,to,cost\n1,2,∞",
		`{"arcs":[{"from":1,"to":2,"cost":Infinity}]}`,
	} {
		if got := dimacs(t, read(t, file)); !strings.HasSuffix(got, "\na 1 2 0 0 0\n") {
			t.Errorf("%q reads as %q", file, got)
		}
	}
	refused(t, "p min 2 1\na 1 2 1 5 inf", "line 2: the cost inf forbids")
	refused(t, "p min 2 1\na 1 2 0 5 -inf", "line 2: the cost")
}

func TestAnInfinitePenaltyForbidsAnAction(t *testing.T) {
	m := read(t, mdpHeader+"1,7,1,0.5,3\n1,8,1,1,2\n1,7,2,0.5,-inf\n").(*network.MDP)
	if !slices.Equal(m.Actions, []int64{8}) {
		t.Errorf("got %+v", m)
	}
	refused(t, mdpHeader+"1,7,1,1,-inf\n", "every action of state 1 is forbidden")
	refused(t, mdpHeader+"1,7,1,1,inf\n", "line 2")
}

func TestOnlyRoundedProbabilitiesAreScaled(t *testing.T) {
	thirds := func(p string) string {
		return mdpHeader + strings.ReplaceAll("1,1,1,P,3\n1,1,2,P,3\n1,1,3,P,3\n", "P", p)
	}
	m := warned(t, thirds("0.3333"), "scaled to 1").(*network.MDP)
	if math.Abs(m.Probability[0]+m.Probability[1]+m.Probability[2]-1) > 1e-15 || math.Abs(m.Reward[0]-3) > 1e-14 {
		t.Errorf("got %+v", m)
	}
	for _, short := range []string{"0.333", "0.3332"} {
		warned(t, thirds(short), "the rest ends the process")
	}
	refused(t, thirds("0.3334"), "add up to")
}

func TestFloat32SuppliesAreAbsorbedButNoShortfall(t *testing.T) {
	for supplies, balanced := range map[[2]string]bool{
		{"0.33333334", "-0.3333333"}: true, {"0.333334", "-0.333333"}: false, {"0.3333433", "-0.3333333"}: false,
		{"12345678", "-12345677"}: false, {"12345678.5", "-12345678.25"}: false,
	} {
		p, warnings, _ := Read(strings.NewReader("p min 2 0\nn 1 " + supplies[0] + "\nn 2 " + supplies[1]))
		if sum := p.(*network.Network).Supply.Sum(); sum.Sign() == 0 != balanced || len(warnings) == 1 != balanced {
			t.Errorf("%s: the sum is %v, with the warnings %q", supplies, sum, warnings)
		}
	}
}

func TestAColumnIsReadOrNamedInAWarning(t *testing.T) {
	const rows = "\na,b,1,7\nb,a,1,7\n"
	for _, heading := range []string{"Max Capacity", "Weekly capacity (pallets)", "Lane cap"} {
		if n := read(t, "Ship From,Ship To,Cost per unit (€),"+heading+rows).(*network.Network); n.Upper.Float(0) != 7 {
			t.Errorf("%q is not read as the capacity", heading)
		}
	}
	for _, heading := range []string{"Used capacity", "Capacity (used)", "Fixed cost", "Cost per km"} {
		warned(t, "from,to,cost,"+heading+rows, heading)
	}
	warned(t, "from,to,cost,"+rows, "column 4 has no heading", nodes("node,supply\na,1\nb,-1"))
}

func TestAColumnOfCurrenciesOrUnitsMustAgree(t *testing.T) {
	const mixed = "from,to,cost,currency\nA,B,1,EUR\nA,B,2,USD\n"
	refused(t, mixed, "mixes the currencies € and USD")
	read(t, mixed, WithColumns("currency=ignore"))
	refused(t, "from,to,cost (€/t)\nA,B,1\n", "mixes the units t and kg", nodes("node,supply,UoM\nA,1,t\nB,-1,kg\n"))
	read(t, "from,to,cost,capacity (MW),unit\nA,B,1,5,G1\nA,B,2,5,T1\nA,B,2,5,MW\n")
}

func TestANameThatOtherReadersMistakeIsWrittenInAComment(t *testing.T) {
	p := read(t, "min\n inflow + Nantes + BOUND\nst\n RHS: inflow + 2 Nantes + BOUND >= 1\nend\n")
	for to, names := range map[Format][]string{LP: {"inflow", "Nantes"}, MPS: {"RHS", "BOUND"}} {
		file := written(t, p, to)
		for _, name := range names {
			if !strings.Contains(file, `"`+name+`"`) {
				t.Errorf("%s has no alias in\n%s", name, file)
			}
		}
	}
}

func TestAResultForOtherStatesDoesNotHold(t *testing.T) {
	const file = "state,action,next,p,reward,done\n3,0,3,1,1,yes\n"
	r := solved(t, file, config.Options{Discount: 0.5})
	if network.Check(read(t, file), r) != nil || network.Check(read(t, strings.ReplaceAll(file, "3", "4")), r) == nil {
		t.Error("the values of state 3 must hold for it alone")
	}
}
