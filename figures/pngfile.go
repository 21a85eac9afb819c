package figures

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"

	"github.com/klauspost/compress/zlib"
)

// pngCompression is the level beyond which a figure's file hardly shrinks.
const pngCompression = 3

// encodePNG writes an opaque image as a PNG file (ISO/IEC 15948) that states
// its resolution. The standard encoder tries five filters on every row, which
// takes several times as long as drawing the figure. Most pixels of a figure
// equal the one above, so this uses the "up" filter throughout.
func encodePNG(w io.Writer, img *image.RGBA) error {
	const (
		bitDepth, trueColour = 8, 2
		upFilter             = 2
		perMetre             = 1
		pixelsPerMetre       = dpi * 10_000 / 254
	)
	width, height := img.Rect.Dx(), img.Rect.Dy()
	var data bytes.Buffer
	z, err := zlib.NewWriterLevel(&data, pngCompression)
	if err != nil {
		return err
	}
	filtered, above := make([]byte, 1+3*width), make([]byte, 4*width)
	for y := range height {
		row := img.Pix[y*img.Stride:][:4*width]
		clear(filtered)
		filtered[0] = upFilter
		subtractRow(filtered[1:], row, above)
		if _, err := z.Write(filtered); err != nil {
			return err
		}
		above = row
	}
	if err := z.Close(); err != nil {
		return err
	}

	file := []byte("\x89PNG\r\n\x1a\n")
	file = appendChunk(file, "IHDR", append(pairOf(width, height), bitDepth, trueColour, 0, 0, 0))
	file = appendChunk(file, "pHYs", append(pairOf(pixelsPerMetre, pixelsPerMetre), perMetre))
	file = appendChunk(file, "IDAT", data.Bytes())
	_, err = w.Write(appendChunk(file, "IEND", nil))
	return err
}

// subtractRow sets rgb, which must be all zero, to the colours of a row of RGBA
// pixels less those of the row above. It skips stretches that are equal.
func subtractRow(rgb, row, above []byte) {
	const stretch = 4 * 32
	for from := 0; from < len(row); from += stretch {
		to := min(from+stretch, len(row))
		if bytes.Equal(row[from:to], above[from:to]) {
			continue
		}
		for in, out := from, from/4*3; in < to; in, out = in+4, out+3 {
			rgb[out], rgb[out+1], rgb[out+2] = row[in]-above[in], row[in+1]-above[in+1], row[in+2]-above[in+2]
		}
	}
}

func pairOf(x, y int) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(x)), uint32(y))
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, kind...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
