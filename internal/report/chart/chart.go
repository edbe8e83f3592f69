// Package chart draws convergence on a log scale.
package chart

import (
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	width, height = 18 * vg.Centimeter, 10 * vg.Centimeter
	// mostTicks is how many powers of ten the axis has room to name.
	mostTicks = 8
)

// Line is one residual over time.
type Line struct {
	Name   string       `json:"name"`
	Points [][2]float64 `json:"points"`
}

// Add adds a point, unless the residual has overflowed.
func (l *Line) Add(x, residual float64) {
	if residual >= 0 && !math.IsInf(residual, 0) {
		l.Points = append(l.Points, [2]float64{x, residual})
	}
}

// Labels are a chart's title, which may be empty, and the name of its horizontal axis.
type Labels struct{ Title, X string }

// scale is a log scale in powers of ten, with one more step at the bottom for a residual of zero.
type scale struct{ low, high, step float64 }

func scaleOf(lines []Line) scale {
	low, high := math.Inf(1), 0.0
	for _, l := range lines {
		for _, point := range l.Points {
			if point[1] > 0 {
				low, high = min(low, math.Log10(point[1])), max(high, math.Log10(point[1]))
			}
		}
	}
	high = math.Ceil(high)
	span := max(high-math.Floor(low), 1)
	step := math.Ceil(span / mostTicks)
	return scale{low: high - step*math.Ceil(span/step), high: high, step: step}
}

func (s scale) height(residual float64) float64 { return max(math.Log10(residual), s.low-s.step) }

func (s scale) ticks() plot.ConstantTicks {
	ticks := plot.ConstantTicks{{Value: s.height(0), Label: "0"}}
	for power := s.low; power <= s.high; power += s.step {
		ticks = append(ticks, plot.Tick{Value: power, Label: fmt.Sprintf("1e%d", int(power))})
	}
	return ticks
}

// Write draws lines as "svg" or "png".
func Write(w io.Writer, format string, labels Labels, lines []Line) error {
	p, s := plot.New(), scaleOf(lines)
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = labels.Title, labels.X, "relative residual"
	p.Legend.Top = true
	p.X.Min, p.Y.Min, p.Y.Max = 0, s.height(0), s.high
	p.Y.Tick.Marker = s.ticks()
	for i, l := range lines {
		points := make(plotter.XYs, len(l.Points))
		for k, point := range l.Points {
			points[k] = plotter.XY{X: point[0], Y: s.height(point[1])}
		}
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		colours := plotutil.DarkColors
		line.Color, line.Dashes = colours[i%len(colours)], plotutil.Dashes(i/len(colours))
		dots.Color, dots.Radius = line.Color, 1
		p.Add(line, dots)
		p.Legend.Add(l.Name, line)
	}
	return save(w, p, height, format)
}

// WriteCard stands in for a chart that has no curve. It sets a caption, a sentence to a line, above a list.
func WriteCard(w io.Writer, format, caption string, entries []string) error {
	p := plot.New()
	p.HideAxes()
	p.Title.Text = "\n" + strings.ReplaceAll(caption, ". ", ".\n")
	p.Title.TextStyle.Font.Size, p.Title.Padding = 14, 18
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, true, vg.Centimeter, 8
	for i, entry := range entries {
		bullet := draw.GlyphStyle{Color: plotutil.DarkColors[i], Radius: 4, Shape: draw.CircleGlyph{}}
		p.Legend.Add(entry, &plotter.Scatter{GlyphStyle: bullet})
	}
	return save(w, p, vg.Length(3+len(entries))*0.9*vg.Centimeter, format)
}

func save(w io.Writer, p *plot.Plot, height vg.Length, format string) error {
	canvas, err := p.WriterTo(width, height, format)
	if err == nil {
		_, err = canvas.WriteTo(w)
	}
	return err
}
