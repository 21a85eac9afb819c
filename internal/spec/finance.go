package spec

// Finance holds the assumptions of an investment appraisal.
type Finance struct{}

// Costs is what one provider costs to build and keep.
type Costs struct{}
