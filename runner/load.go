package runner

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"cdasweep/configs"
	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/suggest"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

// Load reads and checks an experiment and its data. The path is a TOML file, the
// name of a shipped experiment, or a result folder, which runs as it was frozen.
// Of the options, Set overrides keys as "period.days=7" and Studies selects some
// by name; the zero Options will do. The error lists every problem found, and
// satisfies [sweep.IsBadInput].
func Load(ctx context.Context, path string, opts sweep.Options) (*sweep.Experiment, error) {
	if opts.Kinds == nil {
		opts.Kinds = Kinds()
	}
	info, err := os.Stat(path)
	isShipped := slices.Contains(configs.Names(), path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !isShipped:
		return nil, badInput("%s is neither a file nor a shipped experiment: check the path, or %s", path, suggest.Hint(path, configs.Names()))
	case err == nil && (info.IsDir() && !isShipped || filepath.Base(path) == folder.ManifestFile):
		if len(opts.Set) > 0 {
			return nil, badInput("%s is a result folder, which runs as it was frozen: to change settings, use the experiment's file", path)
		}
		return sweep.Open(ctx, path, opts)
	}
	if opts.Shipped == nil {
		opts.Shipped = shipped
	}
	if opts.Check == nil {
		opts.Check = func(exp *sweep.Experiment) error {
			_, err := slurm.ReadSettings(exp)
			return err
		}
	}
	return sweep.Load(ctx, path, opts)
}

func badInput(format string, args ...any) error {
	return config.Problems{{Message: fmt.Sprintf(format, args...)}}
}

// shipped supplies a shipped experiment by name. Its paths are relative to
// the working directory, unless it brings data files: those are unpacked into
// the user's cache. Where that fails, the missing files are reported as usual.
func shipped(name string) (text []byte, dir string, ok bool) {
	files := configs.Files(name)
	text, dir = files[name+".toml"], "."
	if cache, err := os.UserCacheDir(); err == nil && len(files) > 1 {
		if cache = filepath.Join(cache, "cdasweep", digest.Of(string(text)).String()[:8]); folder.WriteFiles(cache, files) == nil {
			dir = cache
		}
	}
	return text, dir, files != nil
}
