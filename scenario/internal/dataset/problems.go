package dataset

import (
	"errors"
	"fmt"
	"slices"
)

// maxListed is how many problems of one input are spelt out.
const maxListed = 20

// problems gathers distinct errors and spells out the first few.
type problems struct {
	listed []error
	more   int
}

func (p *problems) add(err error) {
	switch {
	case err == nil, slices.ContainsFunc(p.listed, func(e error) bool { return e.Error() == err.Error() }):
	case len(p.listed) < maxListed:
		p.listed = append(p.listed, err)
	default:
		p.more++
	}
}

func (p *problems) err(f File) error {
	if p.more > 0 {
		return errors.Join(append(p.listed, fmt.Errorf("%s: and %s", f.File, count(p.more, "more problem")))...)
	}
	return errors.Join(p.listed...)
}
