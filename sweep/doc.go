// Package sweep runs the studies of an experiment file.
//
// Load reads the file, has each [Kind] build its [Study], and checks every
// point that is known in advance. An [Engine] then gives the study an
// [Evaluator], whose one service is to turn a batch of points into rows.
// Behind that call each point is split into days; a day that the journal
// holds is reused, and the others go to a pool of workers. The study draws its
// [Conclusion] from the rows.
//
// A day is keyed by a hash of all that the model reads, so a stored result can
// never be stale, and results do not depend on workers, order or shards.
package sweep
