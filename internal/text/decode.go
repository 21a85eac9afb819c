// Package text reads the bytes of users' text files, and keeps users' text
// from being run as a formula when it is written to a spreadsheet.
package text

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ByteOrderMark is the mark that may open a UTF-8 file.
const ByteOrderMark = "\xef\xbb\xbf"

// ErrBinary says that a file is not text.
var ErrBinary = errors.New("this is not a text file: it holds NUL bytes")

// Decode returns a whole text file as UTF-8 without a byte-order mark.
// It knows UTF-8, UTF-16 and UTF-32, and reads other bytes as Windows-1252.
// Where carriage returns alone end the lines, they become line feeds.
func Decode(raw []byte) (string, error) {
	if enc, _ := WideEncoding(raw); enc != nil {
		var err error
		if raw, err = enc.NewDecoder().Bytes(raw); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", ErrBinary
	}
	text := Narrow(TrimMarks(raw))
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return text, nil
}

// TrimMarks removes the byte-order marks that open UTF-8 text.
func TrimMarks(text []byte) []byte {
	for bytes.HasPrefix(text, []byte(ByteOrderMark)) {
		text = text[len(ByteOrderMark):]
	}
	return text
}

// Narrow reads bytes as UTF-8 or, if they are not that, as Windows-1252.
func Narrow(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	runes := make([]rune, len(text))
	for i, b := range text {
		runes[i] = charmap.Windows1252.DecodeByte(b)
	}
	return string(runes)
}

// WideEncoding recognises UTF-16 and UTF-32 from the start of a file, by the
// byte-order mark or by the NUL in every other byte. It returns nil for others.
func WideEncoding(head []byte) (enc encoding.Encoding, name string) {
	head = head[:min(len(head), 512)]
	var nuls [2]int
	for i, b := range head {
		if b == 0 {
			nuls[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case has("\xff\xfe"), nuls[1] > len(head)/4 && nuls[0] <= nuls[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case has("\xfe\xff"), nuls[0] > len(head)/4 && nuls[1] <= nuls[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}
