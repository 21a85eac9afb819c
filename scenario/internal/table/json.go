package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)

// openJSON takes the longest list of objects in a JSON file as its rows,
// numbered from 1 in place of a line. The columns are in the order of their
// names. Values outside any list become the preamble, as "path.name: value".
func (t *Table) openJSON(src io.Reader) error {
	raw, err := readWhole(src, "JSON")
	if err != nil {
		return err
	}
	var values []any // several if the file has an object a line
	decoder := json.NewDecoder(bytes.NewReader(raw))
	for decoder.UseNumber(); decoder.More(); {
		var value any
		if err := decoder.Decode(&value); err != nil {
			return fmt.Errorf("the JSON is damaged (%s); fetch the file again", Shorten(err.Error()))
		}
		values = append(values, value)
	}
	if len(values) == 1 {
		details := flatten(values[0], "", map[string]string{})
		for _, name := range slices.Sorted(maps.Keys(details)) {
			t.Preamble = append(t.Preamble, name+": "+details[name])
		}
	}
	objects := longestList(values)
	if len(objects) < 2 {
		return errors.New("this JSON file has no list with an object for each row; download the data as CSV")
	}
	records, names := make([]map[string]string, len(objects)), map[string]string{}
	for i, object := range objects {
		records[i] = flatten(object, "", map[string]string{})
		maps.Copy(names, records[i])
	}
	if len(names)*len(records) > maxSheetCells {
		return fmt.Errorf("the list has more than the limit of %d cells; save it as CSV", maxSheetCells)
	}
	header := slices.Sorted(maps.Keys(names))
	var rows rowList
	for i, record := range records {
		cells := make([]string, len(header))
		for column, name := range header {
			cells[column] = record[name]
		}
		rows.add(i+1, cells...)
	}
	return t.startDecoded("JSON", header, &rows)
}

// flatten adds the numbers and texts of an object to cells, under dotted names. It skips lists.
func flatten(value any, name string, cells map[string]string) map[string]string {
	switch v := value.(type) {
	case map[string]any:
		for key, inner := range v {
			flatten(inner, strings.TrimPrefix(name+"."+key, "."), cells)
		}
	case nil:
		cells[name] = ""
	case string, json.Number, bool:
		cells[name] = fmt.Sprint(v)
	}
	return cells
}

// longestList returns the longest list of objects at or below a value.
func longestList(value any) (longest []any) {
	var inside []any
	switch v := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			inside = append(inside, v[key])
		}
	case []any:
		if inside = v; !slices.ContainsFunc(v, func(item any) bool { _, ok := item.(map[string]any); return !ok }) {
			longest = v
		}
	}
	for _, inner := range inside {
		if list := longestList(inner); len(list) > len(longest) {
			longest = list
		}
	}
	return longest
}
