package figures

import (
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panels sets figures in a grid, row by row, and letters them. Charts whose
// legends all name the same things share one. The page grows with each row, so
// a dozen panels or so is the most that stays useful.
type Panels struct {
	Title   string
	Columns int // 0 or 1 stacks the figures
	Figures []Figure
}

const (
	letterWidth vg.Length = 12
	panelGap    vg.Length = 8
)

// Render implements [Figure].
func (p Panels) Render(w io.Writer, format, note string) error { return render(w, format, note, p) }

func (p Panels) columns() int { return max(min(p.Columns, len(p.Figures)), 1) }

// rowHeights returns the height that each row wants.
func (p Panels) rowHeights() (heights []vg.Length, total vg.Length) {
	for row := range slices.Chunk(p.Figures, p.columns()) {
		var height vg.Length
		for _, f := range row {
			_, h := f.size()
			if _, isChart := asChart(f); isChart && len(p.Figures) > p.columns() {
				h *= 0.55 // a chart, unlike a map or a list of bars, bears flattening
			}
			height = max(height, h)
		}
		heights, total = append(heights, height), total+height
	}
	return heights, total
}

func (p Panels) size() (width, height vg.Length) {
	width = pageWidth
	for _, f := range p.Figures {
		w, _ := f.size()
		width = max(width, w)
	}
	if n := p.columns(); n > 1 {
		width *= vg.Length(n+2) / 3
	}
	_, height = p.rowHeights()
	return width, height + 40
}

func (p Panels) draw(c draw.Canvas) {
	c = drawHeading(c, p.Title, titleSize+1)
	legend := p.sharedLegend()
	c = drawLegend(c, legend)
	heights, total := p.rowHeights()
	width, top := (c.Size().X+panelGap)/vg.Length(p.columns()), c.Max.Y
	for i, f := range p.Figures {
		row, column := i/p.columns(), i%p.columns()
		height := heights[row] / total * (c.Size().Y + panelGap)
		left := c.Min.X + vg.Length(column)*width
		panel := draw.Canvas{Canvas: c.Canvas, Rectangle: box(left, top-height+panelGap, left+width-panelGap, top)}
		if column == p.columns()-1 {
			top -= height
		}
		if n := len(p.Figures); n > 1 && n <= 26 {
			panel.FillText(aligned(bold(lettering(titleSize, faintInk)), draw.XLeft, draw.YTop),
				vg.Point{X: left, Y: panel.Max.Y}, string(rune('a'+i)))
			panel.Min.X += letterWidth
		}
		if ch, ok := asChart(f); ok && legend != nil {
			ch.legendShared = true
			f = ch
		}
		f.draw(panel)
	}
}

// sharedLegend returns the legend of the panels if all are charts with the same one.
func (p Panels) sharedLegend() []legendEntry {
	if len(p.Figures) < 2 {
		return nil
	}
	var shared []legendEntry
	for i, f := range p.Figures {
		ch, ok := asChart(f)
		if i == 0 {
			shared = ch.legend()
		}
		if !ok || !slices.EqualFunc(shared, ch.legend(), func(a, b legendEntry) bool { return a.name == b.name }) {
			return nil
		}
	}
	return shared
}

func asChart(f Figure) (Chart, bool) {
	if ch, ok := f.(*Chart); ok {
		return *ch, true
	}
	ch, ok := f.(Chart)
	return ch, ok
}
