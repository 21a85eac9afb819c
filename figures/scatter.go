package figures

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// maxShapes is the most markers or cells that are drawn one by one. More
// become an image.
const maxShapes = 1000

// drawPoints draws a series of [Points] and returns where they lie.
func (t trace) drawPoints(f frame, shades colourScale) []vg.Point {
	points, values := make([]vg.Point, 0, len(t.x)), make([]float64, 0, len(t.x))
	var whiskers vg.Path
	for i, x := range t.x {
		if !finite(x) || !finite(at(t.y, i)) || t.shade != nil && !finite(at(t.shade, i)) {
			continue
		}
		points, values = append(points, f.point(x, t.y[i])), append(values, at(t.shade, i))
		if low, high := at(t.low, i), at(t.high, i); finite(low) && finite(high) && len(t.x) <= maxShapes {
			whiskers = append(whiskers, whisker(f.point(x, low), f.point(x, high))...)
		}
	}
	if len(points) > maxShapes {
		t.drawCloud(f, points, values, shades)
		return points
	}
	strokePath(f.Canvas, stroke(translucent(t.colour, 0.6), 1.5*hairline), whiskers)
	radius := markerRadius
	if len(points) > maxShapes/5 {
		radius *= 0.7
	}
	for i, p := range points {
		colour := t.colour
		if t.shade != nil {
			colour = shades.colour(values[i])
		}
		fillPath(f.Canvas, colour, t.shape.outline(p, radius))
	}
	return points
}

// drawCloud counts the points in small cells. A cell is the darker the more
// it holds or, in a shaded series, takes the colour of their mean value.
func (t trace) drawCloud(f frame, points []vg.Point, values []float64, shades colourScale) {
	const cell vg.Length = 2.2
	columns, rows := max(int(f.Size().X/cell), 1), max(int(f.Size().Y/cell), 1)
	counts, sums := make([]float64, columns*rows), make([]float64, columns*rows)
	most := 1.0
	for i, p := range points {
		column := min(max(int((p.X-f.Min.X)/f.Size().X*vg.Length(columns)), 0), columns-1)
		row := min(max(int((p.Y-f.Min.Y)/f.Size().Y*vg.Length(rows)), 0), rows-1)
		k := row*columns + column
		counts[k]++
		sums[k] += values[i]
		most = max(most, counts[k])
	}
	f.drawCells(columns, rows, func(column, row int) color.NRGBA {
		switch k := row*columns + column; {
		case counts[k] == 0:
			return color.NRGBA{}
		case t.shade != nil:
			return shades.colour(sums[k] / counts[k])
		default:
			return translucent(t.colour, 0.25+0.75*math.Log1p(counts[k])/math.Log1p(most))
		}
	})
}

// drawCells fills the frame with an image of equal cells, row 0 at its foot.
func (f frame) drawCells(columns, rows int, colour func(column, row int) color.NRGBA) {
	img := newRaster(f.Rectangle)
	width, height := img.Rect.Dx(), img.Rect.Dy()
	for row := range rows {
		top, foot := height-(row+1)*height/rows, height-row*height/rows
		for column := range columns {
			c := colour(column, row)
			for x := column * width / columns; x < (column+1)*width/columns; x++ {
				img.SetNRGBA(x, top, c)
			}
		}
		for y := top + 1; y < foot; y++ {
			copy(img.Pix[y*img.Stride:], img.Pix[top*img.Stride:][:img.Stride])
		}
	}
	f.DrawImage(f.Rectangle, img)
}
