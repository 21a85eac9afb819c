package text

import (
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestSafeCell(t *testing.T) {
	for in, want := range map[string]string{"": "", "wind": "wind", "a=b": "a=b", "=1+1": "'=1+1", "-a": "'-a", "  @a": "'  @a", "\ta": "'\ta", "+": "'+"} {
		if got := SafeCell(in); got != want {
			t.Errorf("SafeCell(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestDecode(t *testing.T) {
	const want = "currency = \"£\"\r\n"
	utf16 := func(s string, order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(s)
		return encoded
	}
	for _, raw := range []string{want, ByteOrderMark + want, "currency = \"\xa3\"\r\n", utf16(want, unicode.LittleEndian, unicode.UseBOM), utf16(want, unicode.BigEndian, unicode.UseBOM)} {
		if got, err := Decode([]byte(raw)); got != want || err != nil {
			t.Errorf("Decode(%q) = %q, %v", raw, got, err)
		}
	}
}
