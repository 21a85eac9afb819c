package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"cdasweep/internal/text"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

// readAll returns the header and rows, with each number in its shortest form.
func readAll(src io.Reader, opts Options) ([][]string, error) {
	opts.Key = "k"
	t, err := Open("f", src, opts)
	if err != nil {
		return nil, err
	}
	all := [][]string{t.Header}
	for {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return nil, err
		}
		cells := row.strings()
		for i := range cells {
			if v, err := t.Number(row.Cells[i]); err == nil {
				cells[i] = strconv.FormatFloat(v, 'f', -1, 64)
			} else if IsNumber(row.Cells[i]) {
				return nil, err
			}
		}
		all = append(all, cells)
	}
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	fmt.Fprint(w, text)
	w.Close()
	return b.String()
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

// workbook returns an xlsx file with the sheets S0, S1, …
func workbook(tb testing.TB, sheets ...[][]any) string {
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := fmt.Sprint("S", i)
		if _, err := book.NewSheet(name); err != nil {
			tb.Fatal(err)
		}
		for r, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", r+1), &row); err != nil {
				tb.Fatal(err)
			}
		}
	}
	b, err := book.WriteToBuffer()
	if err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

func TestForms(t *testing.T) {
	const plain = "name,value\nZoë,1234.5\nb,0.25\n"
	want := [][]string{{"name", "value"}, {"Zoë", "1234.5"}, {"b", "0.25"}}
	sheet := [][]any{{"Title"}, {}, {"name", "value"}, {"Zoë", 1234.5}, {"b", "0,25"}}
	for name, text := range map[string]string{
		"plain":          plain,
		"BOM":            text.ByteOrderMark + plain,
		"CRLF":           strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16, tabs":   utf16(strings.ReplaceAll(plain, ",", "\t"), unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no BOM": utf16(plain, unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":   strings.ReplaceAll(plain, "ë", "\xeb"),
		"gzip":           zipped(plain),
		"semicolons":     "Made on Monday, 3 May\nBy us, for you\nname;value\nZoë;1.234,5\nb;0,25",
		"spaced digits":  "name;value\nZoë;1\u00a0234,5\nb;2,5E-01",
		"thousands":      "name,value\nZoë,\"1,234.5\"\nb,０.２５",
		"quoted commas":  "name,value\nZoë,\"1234,5\"\nb,\"0,25\"",
		"sep line":       "sep=|\n" + strings.ReplaceAll(plain, ",", "|"),
		"padded":         "Title,,\n,,\n name , \"value\" ,\n \"Zoë\" ,\u00a01234.5 ,\n   \n# a note, too\nb,0.25,\n,,\n",
		"fenced":         "```csv\n" + plain + "```\n",
		"xlsx":           workbook(t, [][]any{{"Notes"}, {"See the next sheet"}}, sheet),
	} {
		got, err := readAll(iotest.OneByteReader(strings.NewReader(text)), Options{})
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestOptions(t *testing.T) {
	two := workbook(t, [][]any{{"a"}, {1}}, [][]any{{"b"}, {time.Date(2013, 10, 29, 12, 0, 0, 0, time.UTC)}})
	for _, c := range []struct {
		text string
		opts Options
		want [][]string
	}{
		{"a;b\n1.234;2", Options{Decimal: ","}, [][]string{{"a", "b"}, {"1234", "2"}}},
		{"a;b\n1.234;2", Options{Decimal: "."}, [][]string{{"a", "b"}, {"1.234", "2"}}},
		{"a\n0,5\n", Options{Decimal: ","}, [][]string{{"a"}, {"0.5"}}},
		{"a b\n1  2\n", Options{Delimiter: "space"}, [][]string{{"a", "b"}, {"1", "2"}}},
		{"9,9\n1,2\n3,4\n", Options{HeaderRow: 2}, [][]string{{"1", "2"}, {"3", "4"}}},
		{"\xc4\xee\xec\n1\n", Options{Encoding: "windows-1251"}, [][]string{{"Дом"}, {"1"}}},
		{"a,b\n-,kWh\n1,2\n3,4", Options{}, [][]string{{"a", "b [kWh]"}, {"1", "2"}, {"3", "4"}}},
		{two, Options{Sheet: "s1"}, [][]string{{"b"}, {"41576.5"}}},
	} {
		if got, err := readAll(strings.NewReader(c.text), c.opts); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%+v: got %q, %v; want %q", c.opts, got, err, c.want)
		}
	}
}

func archive(name string, size uint64) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: size}) // a buffer takes every write
	w.Close()
	return b.String()
}

func TestRefusals(t *testing.T) {
	packed := zipped("a\n" + strings.Repeat("1234\n", 1000))
	mebibyte := zipped(strings.Repeat(strings.Repeat(" ", 1<<16-1)+"\n", 16))
	for want, text := range map[string]string{
		"f: the file is empty":    " \n\n",
		"f:2: a quote opens":      "a,b\n\"1,2\n3,4\n",
		"NUL":                     "\x00\x00\x01\x02binary",
		"limit of 4 MiB":          strings.Repeat("x", maxLineBytes+1),
		"limit of 100000 columns": strings.Repeat("1,", maxColumns+1),
		"250 times its size":      strings.Repeat(mebibyte, 70),
		"limit of 512 MiB":        archive("xl/workbook.xml", 1<<40),
		"cut short":               packed[:len(packed)-9],
		"unpack it":               archive("data.csv", 0),
		"old or password":         "\xd0\xcf\x11\xe0",
		"set k.sheet":             workbook(t, [][]any{{"a"}, {1}}, [][]any{{"b"}, {2}}),
		"1.234 or 1234; set k.":   "a;b\n1.234;2\n",
		"1234 or 1.234; set k.":   "a,b\n\"1,234\",2\n",
	} {
		if _, err := readAll(strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestSplitterReadsWhatEncodingCSVWrites(t *testing.T) {
	cell := rapid.StringMatching(`[a"]([a,;" \n]{0,5}[a"])?`)
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 5).Draw(t, "rows")
		var b bytes.Buffer
		if err := csv.NewWriter(&b).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		cut := rapid.IntRange(0, b.Len()).Draw(t, "end of the first buffer")
		s := newSplitter(b.Next(cut), &b, ',')
		var got [][]string
		for row, err := s.next(); err == nil; row, err = s.next() {
			got = append(got, row.strings())
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %q", got)
		}
	})
}

// FuzzNumber checks the fast path against strconv.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0.1", "-2.3559999", "1e3", "1,234.5", ".", "123456789012345678"} {
		f.Add(seed)
	}
	table := &Table{marks: marks{decimal, grouping}}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := table.Number([]byte(text))
		want, wantErr := strconv.ParseFloat(text, 64)
		if err == nil && (got-got != 0 || wantErr == nil && got != want) {
			t.Errorf("Number(%q) = %v, want %v", text, got, want)
		}
	})
}

func FuzzOpen(f *testing.F) {
	for _, seed := range []string{"t\n\na,b\n-,kW\n1,\"2\"\n", "a;b\r1,5;2", zipped("a\n1\n"), "\xff\xfea\x00", parquetFile(f), `[{"a": 1}, {"a": 2}]`, nem12Channel + "300,20250115" + strings.Repeat(",1", 48),
		"<feed><entry><content><IntervalBlock><IntervalReading><value>1</value></IntervalReading></IntervalBlock></content></entry></feed>", workbook(f, [][]any{{"a"}, {1}})} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readAll(strings.NewReader(text), Options{}); err != nil && strings.ContainsAny(err.Error(), "\r\n") {
			t.Errorf("an error of several lines: %q", err)
		}
	})
}

// FuzzSheet varies a sheet's XML, which the archive's checksums shield from FuzzOpen.
func FuzzSheet(f *testing.F) {
	const sheet = "xl/worksheets/sheet2.xml"
	raw := workbook(f, [][]any{{"a", "b"}, {1, true}})
	parts, err := zip.NewReader(strings.NewReader(raw), int64(len(raw)))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><t>x</t></is></c></row><row r="3"><c r="B3" s="1"><f>1</f><v>2.5</v></c></row>`)
	f.Add(`<row r="1"><c r="A1" t="s"><v>-1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		for _, part := range parts.File {
			if part.Name != sheet {
				_ = w.Copy(part) // a buffer takes every write
			}
		}
		part, _ := w.CreateHeader(&zip.FileHeader{Name: sheet})
		fmt.Fprintf(part, "<worksheet><sheetData>%s</sheetData></worksheet>", rows)
		w.Close()
		if _, err := readAll(&b, Options{}); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Errorf("an error that does not name the file: %v", err)
		}
	})
}
