package exact

import "math/big"

// digits takes the leading bits of wide numbers, after clamping them to ±bound.
type digits struct {
	bound   *big.Int
	shift   uint // how many bits are dropped
	scratch big.Int
}

// leadingDigits drops as few bits as keep every number below limit.
func leadingDigits(bound *big.Int, limit int) *digits {
	spare := big.NewInt(int64(limit)).BitLen() - 2
	return &digits{bound: bound, shift: uint(max(0, bound.BitLen()-spare))}
}

func (d *digits) roundDown(x *big.Int) int64 { return d.floor(x, 1) }
func (d *digits) roundUp(x *big.Int) int64   { return -d.floor(x, -1) }

// floor returns x·sign rounded down.
func (d *digits) floor(x *big.Int, sign int) int64 {
	negative := x.Sign()*sign < 0
	if x.CmpAbs(d.bound) > 0 {
		x = d.bound
	}
	d.scratch.Abs(x)
	if negative {
		d.scratch.Neg(&d.scratch)
	}
	return d.scratch.Rsh(&d.scratch, d.shift).Int64()
}

// raiseToLargest raises most to the largest magnitude among values, and returns it.
func raiseToLargest(most *big.Int, values []big.Int) *big.Int {
	for i := range values {
		if values[i].CmpAbs(most) > 0 {
			most.Abs(&values[i])
		}
	}
	return most
}
