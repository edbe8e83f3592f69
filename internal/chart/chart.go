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
	p.X.Label.Text = xLabel
	p.Y.Label.Text = "relative residual"
	p.Legend.Top = true
	p.Y.Scale = plot.LogScale{}
	p.Y.Tick.Marker = plot.LogTicks{Prec: -1}
	p.X.Min = 0
	p.Y.Min = 0.01
	p.Y.Max = 1
	p.Title.Text = "Solved before any residual was reported"
	for i, l := range lines {
		if len(l.points) == 0 {
			continue
		}
		line, dots, err := plotter.NewLinePoints(l.points)
		if err != nil {
			return err
		}
		line.Color = plotutil.DarkColors[i]
		dots.Color = plotutil.DarkColors[i]
		dots.Radius = 1
		p.Title.Text = ""
		p.Add(line, dots)
		p.Legend.Add(l.Name, line)
	}
	canvas, err := p.WriterTo(18*vg.Centimeter, 10*vg.Centimeter, format)
	if err == nil {
		_, err = canvas.WriteTo(w)
	}
	return err
}
