package network

import (
	"encoding/json"
	"math"
	"testing"
)

func TestNumbersThatAreNotFiniteAreRefusedAndNeverZero(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		d := FloatDecimal(x).Mul(NewDecimal(15, 1)).Add(NewDecimal(25, 2))
		if got := d.Float64(); got != x && !(math.IsNaN(got) && math.IsNaN(x)) {
			t.Errorf("%v became %v", x, got)
		}
		if _, err := json.Marshal(d); err == nil {
			t.Errorf("%v is written as JSON", x)
		}
		for field, spoil := range map[string]func(*Network){
			"supply":   func(n *Network) { n.Supply = Floats([]float64{x, 0}) },
			"cost":     func(n *Network) { n.Cost.Set(0, d) },
			"lower":    func(n *Network) { n.Lower.Set(0, d) },
			"capacity": func(n *Network) { n.Upper = Floats([]float64{x}) },
		} {
			n := &Network{Supply: Zeros(2)}
			n.AddArc(Arc{Head: 1, Upper: NewDecimal(55, 1), Cost: NewDecimal(15, 1)})
			spoil(n)
			if n.Validate() == nil {
				t.Errorf("the %s %v is accepted", field, x)
			}
		}
	}
	n := &Network{Supply: Zeros(2)}
	n.AddArc(Arc{Head: 1, Upper: FloatDecimal(math.Inf(1))})
	if n.Validate() != nil || n.Capacitated(0) {
		t.Error("an infinite capacity must be no limit")
	}
}
