// Package chart draws convergence on a log scale.
package chart

import (
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// Line is one residual over time.
type Line struct {
	Name   string
	points plotter.XYs
}

// Add adds a point, unless it is zero, which a log scale cannot show.
func (l *Line) Add(x, residual float64) {
	if residual > 0 {
		l.points = append(l.points, plotter.XY{X: x, Y: residual})
	}
}

// Write draws lines as "svg" or "png".
func Write(w io.Writer, format, xLabel string, lines []Line) error {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = xLabel, "relative residual", true
	p.Y.Scale, p.Y.Tick.Marker, p.X.Min, p.Y.Min, p.Y.Max = plot.LogScale{}, plot.LogTicks{Prec: -1}, 0, 0.01, 1
	p.Title.Text = "Solved before any residual was reported"
	for i, l := range lines {
		if len(l.points) == 0 {
			continue
		}
		line, dots, err := plotter.NewLinePoints(l.points)
		if err != nil {
			return err
		}
		line.Color, dots.Color, dots.Radius, p.Title.Text = plotutil.DarkColors[i], plotutil.DarkColors[i], 1, ""
		p.Add(line, dots)
		p.Legend.Add(l.Name, line)
	}
	canvas, err := p.WriterTo(18*vg.Centimeter, 10*vg.Centimeter, format)
	if err == nil {
		_, err = canvas.WriteTo(w)
	}
	return err
}
