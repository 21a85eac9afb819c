package figures

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"testing"

	"cdasweep/internal/random"
)

func TestEncodedPNGDecodesToTheSamePixels(t *testing.T) {
	rng := random.Seed(1).Rand()
	for _, size := range []image.Point{{1, 1}, {31, 3}, {32, 2}, {201, 40}} {
		img := image.NewRGBA(image.Rectangle{Max: size})
		for y := range size.Y {
			for x := range size.X {
				c := color.RGBA{R: uint8(x), G: 255, A: 255}
				if rng.IntN(50) == 0 {
					c = color.RGBA{uint8(rng.IntN(256)), uint8(rng.IntN(256)), uint8(rng.IntN(256)), 255}
				}
				img.SetRGBA(x, y, c)
			}
		}
		var file bytes.Buffer
		if err := encodePNG(&file, img); err != nil {
			t.Fatal(err)
		}
		decoded, err := png.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := decoded.(*image.RGBA); !ok || got.Rect != img.Rect || !bytes.Equal(got.Pix, img.Pix) {
			t.Errorf("an image of %v pixels comes back changed", size)
		}
	}
}
