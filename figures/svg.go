package figures

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgPage is gonum's SVG canvas with the text laid over it afterwards. No font
// is embedded: each line names fonts of the same measures and states its
// length, so that it keeps its place whichever font the viewer has.
type svgPage struct {
	*vgsvg.Canvas
	height vg.Length
	text   strings.Builder
}

func newSVG(width, height vg.Length) *svgPage {
	p := &svgPage{Canvas: vgsvg.New(width, height), height: height}
	p.SetColor(paper)
	p.Fill(box(0, 0, width, height).Path())
	return p
}

func (p *svgPage) write(run textRun) {
	x, y := run.start.X, p.height-run.start.Y
	fmt.Fprintf(&p.text, `<text x="%.1f" y="%.1f" font-size="%.3g"`, x, y, run.face.Font.Size)
	// The width of characters from the viewer's own fonts is not known here.
	if !strings.ContainsFunc(run.text, func(r rune) bool { return !covers(run.face, r) }) {
		fmt.Fprintf(&p.text, ` textLength="%.1f" lengthAdjust="spacingAndGlyphs"`, run.face.Width(run.text))
	}
	if run.face.Font.Weight == xfont.WeightBold {
		p.text.WriteString(` font-weight="bold"`)
	}
	if colour := hex(run.colour); colour != hex(ink) {
		fmt.Fprintf(&p.text, ` fill="%s"`, colour)
	}
	if run.rotation != 0 {
		fmt.Fprintf(&p.text, ` transform="rotate(%.4g %.1f %.1f)"`, -run.rotation*180/math.Pi, x, y)
	}
	fmt.Fprintf(&p.text, ">%s</text>\n", html.EscapeString(run.text))
}

func (p *svgPage) encode(w io.Writer) error {
	var buf bytes.Buffer
	if _, err := p.WriteTo(&buf); err != nil {
		return err
	}
	shapes := strings.NewReplacer(
		"</svg>\n", "",
		"data:image/jpg", "data:image/png", // vgsvg mislabels its images
		`style="fill:none;`, `style="fill:none;stroke-linejoin:round;`,
	).Replace(buf.String())
	const family = "'Liberation Sans',Arial,Helvetica,sans-serif"
	_, err := fmt.Fprintf(w, "%s<g font-family=%q fill=%q>\n%s</g>\n</svg>\n", shapes, family, hex(ink), p.text.String())
	return err
}

func hex(colour color.Color) string {
	c := straight(colour)
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

// straight returns the colour with its opacity kept apart from its channels.
func straight(c color.Color) color.NRGBA {
	if c == nil {
		return ink
	}
	return color.NRGBAModel.Convert(c).(color.NRGBA)
}
