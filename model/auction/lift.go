package auction

// liftPlain raises each cell of to to that of from less the cost, where that is
// higher. No cell or cost may exceed mostUnits.
func liftPlain(to, from []uint16, cost uint16) {
	for i, cell := range from[:len(to)] {
		to[i] = uint16(max(int32(to[i]), int32(cell)-int32(cost)))
	}
}
