package objective

import "cdasweep/sweep"

// AxisValues says where a ranked point lies, for a study's summary. Each key has
// its cell's number or, if that holds none, its text.
func AxisValues(keys []string, cells []sweep.Cell) map[string]any {
	values := make(map[string]any, len(cells))
	for i, cell := range cells {
		values[keys[i]] = cell.String()
		if v, numeric := cell.Float(); numeric {
			values[keys[i]] = v
		}
	}
	return values
}
