package figures

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The measures of a line of text, as shares of the font size.
const (
	lineHeight = 1.2
	baseline   = 0.26 // above the line's foot, which centres digits in the line
)

var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

// lettering returns the style of text centred on its point.
func lettering(size vg.Length, colour color.Color) text.Style {
	return text.Style{
		Color:   colour,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign:  draw.XCenter,
		YAlign:  draw.YCenter,
		Handler: typesetter{},
	}
}

func aligned(s text.Style, x text.XAlignment, y text.YAlignment) text.Style {
	s.XAlign, s.YAlign = x, y
	return s
}

func bold(s text.Style) text.Style {
	s.Font.Weight = xfont.WeightBold
	return s
}

// clean makes s one line of printable characters.
func clean(s string) string {
	s = strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, norm.NFC.String(s))
	return strings.Join(strings.Fields(s), " ")
}

// shorten makes s one line no wider than width. It cuts from the middle,
// because long names tend to differ at their ends.
func shorten(style text.Style, s string, width vg.Length) string {
	s = clean(s)
	if style.Width(s) <= width {
		return s
	}
	runes := []rune(s)
	cut := func(keep int) string {
		return string(runes[:keep-keep/2]) + "…" + string(runes[len(runes)-keep/2:])
	}
	keep := 0
	for keep < len(runes) && style.Width(cut(keep+1)) <= width {
		keep++
	}
	return cut(keep)
}

// wrap breaks s into at most the given number of lines no wider than width,
// between words where it can, and shortens the last if it must.
func wrap(style text.Style, s string, width vg.Length, lines int) string {
	var done []string
	rest := clean(s)
	for len(done) < lines-1 && style.Width(rest) > width {
		end := lineEnd(style, rest, width)
		done = append(done, strings.TrimSpace(rest[:end]))
		rest = strings.TrimSpace(rest[end:])
	}
	return strings.TrimSpace(strings.Join(append(done, shorten(style, rest, width)), "\n"))
}

// lineEnd returns the length in bytes of the first line of s.
func lineEnd(style text.Style, s string, width vg.Length) int {
	end := 0
	for i := range s {
		if end > 0 && style.Width(s[:i]) > width {
			break
		}
		end = i
	}
	if i := strings.LastIndexByte(s[:min(end+1, len(s))], ' '); i > 0 {
		return i
	}
	if i := strings.LastIndexAny(s[:end], "._-/"); i > 0 {
		return i + 1
	}
	return end
}

// textRun is one line of text, placed on the page.
type textRun struct {
	text     string
	face     font.Face
	colour   color.Color
	start    vg.Point // the left end of the baseline
	rotation float64  // radians anticlockwise about start
}

// moved returns the run with its start moved along and above its baseline.
func (r textRun) moved(along, above vg.Length) textRun {
	sin, cos := math.Sincos(r.rotation)
	r.start.X += along*vg.Length(cos) - above*vg.Length(sin)
	r.start.Y += along*vg.Length(sin) + above*vg.Length(cos)
	return r
}

// covers reports whether the face can draw r in every format.
func covers(face font.Face, r rune) bool {
	if r < unicode.MaxASCII {
		return true
	}
	glyph, err := face.Face.GlyphIndex(nil, r)
	// The font has Hebrew, but nothing here sets text from right to left.
	return err == nil && glyph != 0 && !unicode.Is(unicode.Hebrew, r)
}

// textWidth measures s, allowing a square for each character the face lacks.
func textWidth(face font.Face, s string) vg.Length {
	var squares vg.Length
	s = strings.Map(func(r rune) rune {
		if covers(face, r) {
			return r
		}
		squares++
		return -1
	}, s)
	return face.Width(s) + squares*face.Font.Size
}

// spell draws a run on a page that has only the built-in font. It passes what
// the font covers to put, and shows each other character as its code point in
// a box, so that different names still look different.
func spell(page vg.Canvas, run textRun, put func(textRun)) {
	size := run.face.Font.Size
	for rest := []rune(run.text); len(rest) > 0; {
		n := 0
		for n < len(rest) && covers(run.face, rest[n]) {
			n++
		}
		if n > 0 {
			run.text, rest = string(rest[:n]), rest[n:]
			put(run)
			run = run.moved(run.face.Width(run.text), 0)
			continue
		}
		code := fmt.Sprintf("%04X", rest[0])
		digits := run
		digits.face.Font.Size = 0.48 * size
		for row, half := range []string{code[len(code)/2:], code[:len(code)/2]} {
			digits.text = half
			put(digits.moved((size-digits.face.Width(half))/2, size*(0.42*vg.Length(row)-0.04)))
		}
		a, b := run.moved(0.06*size, -0.14*size).start, run.moved(0.94*size, 0.82*size).start
		strokePath(draw.Canvas{Canvas: page}, stroke(run.colour, hairline/2), box(a.X, a.Y, b.X, b.Y).Path())
		run, rest = run.moved(size, 0), rest[1:]
	}
}

// typesetter is the gonum/plot text handler of every figure. It reads no
// markup, and hands each line to the page whole, which lets each format keep
// it as text.
type typesetter struct{}

func (typesetter) Cache() *font.Cache { return fonts() }

func (typesetter) Lines(s string) []string { return strings.Split(s, "\n") }

func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: lineHeight * f.Size, Height: lineHeight * f.Size}
}

func (typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	return textWidth(fonts().Lookup(f, f.Size), line), lineHeight * f.Size, 0
}

func (t typesetter) Draw(c vg.Canvas, s string, style text.Style, pt vg.Point) {
	size := style.Font.Size
	run := textRun{face: fonts().Lookup(style.Font, size), colour: style.Color, start: pt, rotation: style.Rotation}
	lines := t.Lines(s)
	top := vg.Length(len(lines)) * lineHeight * size * vg.Length(1+style.YAlign)
	for i, line := range lines {
		if run.text = clean(line); run.text != "" {
			along := vg.Length(style.XAlign) * textWidth(run.face, run.text)
			surfaceOf(c).write(run.moved(along, top+(baseline-vg.Length(i+1)*lineHeight)*size))
		}
	}
}

// surfaceOf returns the page below any number of cropped canvases.
func surfaceOf(c vg.Canvas) surface {
	switch c := c.(type) {
	case draw.Canvas:
		return surfaceOf(c.Canvas)
	case *draw.Canvas:
		return surfaceOf(c.Canvas)
	}
	return c.(surface)
}
