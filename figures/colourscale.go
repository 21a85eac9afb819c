package figures

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// ramp is a run of evenly spaced colours.
type ramp []uint32

var (
	// viridis, by van der Walt and Smith, grows evenly lighter, so it reads
	// in grey and with any common colour deficiency.
	viridis = ramp{0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725}
	// redBlue is ColorBrewer's RdBu, by Cynthia Brewer.
	redBlue = ramp{0xb2182b, 0xd6604d, 0xf4a582, 0xfddbc7, 0xf7f7f7, 0xd1e5f0, 0x92c5de, 0x4393c3, 0x2166ac}
)

// at returns the colour a share t of the way along the ramp.
func (r ramp) at(t float64) color.NRGBA {
	t = min(max(t, 0), 1) * float64(len(r)-1)
	i := min(int(t), len(r)-2)
	a, b := rgb(r[i]), rgb(r[i+1])
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a))))
	}
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}

// colourScale maps values to colours.
type colourScale struct {
	values    span
	diverging bool // red below zero and blue above, equally strong at equal sizes
}

// colour returns the colour of v; that of a hole is the paper's.
func (s colourScale) colour(v float64) color.NRGBA {
	switch {
	case !finite(v):
		return paper
	case s.diverging && v == 0:
		return redBlue.at(0.5)
	case s.diverging:
		return redBlue.at(0.5 + 0.5*v/s.values.magnitude())
	case s.values.flat():
		return viridis.at(0.5)
	}
	return viridis.at((v - s.values.min) / (s.values.max - s.values.min))
}

const (
	barWidth vg.Length = 10
	barGap   vg.Length = 10 // between a colour bar and what it explains
)

func (s colourScale) ticks() []plot.Tick {
	switch v := s.values; {
	case !v.known:
		return nil
	case v.flat():
		return []plot.Tick{{Value: v.min, Label: formatNumber(v.min, v.decimals())}}
	default:
		return ticksEvery(roundStep((v.max-v.min)/10), v)
	}
}

// barRoom returns the width that drawBar needs beside a drawing.
func (s colourScale) barRoom(label string, height vg.Length) vg.Length {
	if !s.values.known {
		return 0
	}
	room := barGap + barWidth + tickLength + 2 + widestTick(s.ticks())
	if label != "" {
		style := lettering(labelSize, ink)
		room += gap + style.Height(wrap(style, label, height, 2))
	}
	return room
}

// drawBar draws the colour bar to the right of the area, and as tall.
func (s colourScale) drawBar(area draw.Canvas, label string) {
	if !s.values.known {
		return
	}
	bar := box(area.Max.X+barGap, area.Min.Y, area.Max.X+barGap+barWidth, area.Max.Y)
	img := newRaster(bar)
	for y := range img.Rect.Dy() {
		colour := s.colour(s.values.max - (s.values.max-s.values.min)*(float64(y)+0.5)/float64(img.Rect.Dy()))
		for x := range img.Rect.Dx() {
			img.SetNRGBA(x, y, colour)
		}
	}
	area.DrawImage(bar, img)
	strokePath(area, stroke(ink, hairline), bar.Path())

	ticks := s.ticks()
	x := bar.Max.X + tickLength
	for _, t := range ticks {
		y := area.Center().Y
		if !s.values.flat() {
			y = area.Y((t.Value - s.values.min) / (s.values.max - s.values.min))
		}
		area.StrokeLine2(stroke(ink, hairline), bar.Max.X, y, x, y)
		area.FillText(aligned(lettering(tickSize, ink), draw.XLeft, draw.YCenter), vg.Point{X: x + 2, Y: y}, t.Label)
	}
	style := aligned(lettering(labelSize, ink), draw.XCenter, draw.YTop)
	style.Rotation = math.Pi / 2
	area.FillText(style, vg.Point{X: x + 2 + widestTick(ticks) + gap, Y: area.Center().Y}, wrap(style, label, area.Size().Y, 2))
}

func widestTick(ticks []plot.Tick) vg.Length {
	var widest vg.Length
	for _, t := range ticks {
		widest = max(widest, lettering(tickSize, ink).Width(t.Label))
	}
	return widest
}
