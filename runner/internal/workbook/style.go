package workbook

import "github.com/xuri/excelize/v2"

// style is how a cell looks.
type style int

const (
	plain style = iota
	title
	bold
	heading
	numberHeading
	note
	paragraph // wrapped across the whole sheet
	money
	percent
	ratio
	price
	inputNumber
	inputRounded
	inputPercent
	styleCount
)

// styleIDs are a file's numbers for the styles.
type styleIDs [styleCount]int

func newStyles(f *excelize.File) (ids styleIDs, err error) {
	right := &excelize.Alignment{Horizontal: "right"}
	number := func(format string) excelize.Style { return excelize.Style{CustomNumFmt: &format, Alignment: right} }
	input := func(format string) excelize.Style { // blue on yellow, as financial models mark what may be changed
		s := number(format)
		s.Font, s.Fill = &excelize.Font{Color: "0000FF"}, fill("FFF9DB")
		return s
	}
	for st, look := range [styleCount]excelize.Style{
		title:         {Font: &excelize.Font{Bold: true, Size: 14}},
		bold:          {Font: &excelize.Font{Bold: true}},
		heading:       {Font: &excelize.Font{Bold: true}, Fill: fill("E8ECF1"), Alignment: &excelize.Alignment{WrapText: true, Vertical: "bottom"}},
		numberHeading: {Font: &excelize.Font{Bold: true}, Fill: fill("E8ECF1"), Alignment: &excelize.Alignment{WrapText: true, Horizontal: "right"}},
		inputRounded:  input("#,##0"),
		note:          {Font: &excelize.Font{Color: "566072"}, Alignment: &excelize.Alignment{Indent: 1, Horizontal: "left"}},
		paragraph:     {Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}},
		money:         number("#,##0;-#,##0;0"),
		percent:       number("0.00%"),
		ratio:         number("0.00"),
		price:         number("0.0000"),
		inputNumber:   input("General"),
		inputPercent:  input("0.00%"),
	} {
		if look.Font != nil {
			look.Font.Family, look.Font.Size = "Calibri", max(look.Font.Size, 11)
		}
		if style(st) != plain {
			if ids[st], err = f.NewStyle(&look); err != nil {
				return ids, err
			}
		}
	}
	return ids, nil
}

func fill(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}
