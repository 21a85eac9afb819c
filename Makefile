# `make help` lists the targets.

TAG       := $(shell git describe --tags --dirty 2>/dev/null | sed 's/^v//')
LDFLAGS   := -s -w $(if $(TAG),-X cdasweep/internal/version.release=$(TAG))
BUILD     := CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)'
PLATFORMS ?= $(shell go env GOOS)/$(shell go env GOARCH)
LINTER    := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
APIDIFF   := golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# Tools that `make highs`, `make lint` and `make api` install stay inside the checkout.
export PATH := $(PATH):$(CURDIR)/.tools/bin

.PHONY: build run test test-slurm lint api bench install dist images highs clean help

build: ## build bin/sweep
	$(BUILD) -o bin/sweep ./cmd/sweep

run: build ## run the paper's experiment into results/paper
	bin/sweep run paper

test: ## run the tests
	go test -timeout 15m $(TESTFLAGS) ./...

test-slurm: ## run the tests beside a private one-node Slurm cluster
	scripts/slurm/cluster.sh run $(MAKE) test

lint: ## gofmt, go vet and golangci-lint
	@unformatted=$$(gofmt -l $$(go list -f '{{.Dir}}' ./...)); test -z "$$unformatted" || { echo "run gofmt -w on: $$unformatted"; exit 1; }
	go vet ./...
	@command -v golangci-lint >/dev/null || GOBIN='$(CURDIR)/.tools/bin' go install $(LINTER)
	env golangci-lint run ./...

api: ## check that the exported Go API still serves programs written against the first release
	@command -v apidiff >/dev/null || GOBIN='$(CURDIR)/.tools/bin' go install $(APIDIFF)
	scripts/apidiff.sh

bench: ## run the benchmarks; BENCH=regexp picks some
	go test -p 1 -run '^$$' -bench '$(or $(BENCH),.)' -benchmem -timeout 60m ./...

install: ## install sweep into GOBIN, or into PREFIX/bin
	$(if $(PREFIX),GOBIN='$(abspath $(PREFIX))/bin') CGO_ENABLED=0 go install -trimpath -ldflags '$(LDFLAGS)' ./cmd/sweep

dist: build ## pack an archive into dist/; PLATFORMS="linux/amd64 darwin/arm64" for other machines
	rm -rf dist
	@set -e; version=$$(bin/sweep version | cut -d' ' -f2); for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=cdasweep-$$version-$$os-$$arch; \
		echo dist/$$name.tar.gz; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/$$name/sweep ./cmd/sweep; \
		cp -R README.md LICENSE docs configs dist/$$name; \
		GOOS=$$os GOARCH=$$arch scripts/licences.sh dist/$$name/licences; \
		rm dist/$$name/configs/*.go; \
		tar -C dist -czf dist/$$name.tar.gz $$name; \
		rm -r dist/$$name; \
	done

images: run ## redraw the README's figures
	cp results/paper/sizing/revenue_map.svg docs/images/sizing.svg
	cp results/paper/pricing/revenue.svg docs/images/pricing.svg
	cp results/paper/placement/map.svg docs/images/placement.svg
	cp results/paper/placement/losses.svg docs/images/losses.svg

highs: ## install HiGHS (WebAssembly; needs Node.js and npm) as .tools/bin/highs
	scripts/highs/install.sh

clean: ## remove what was built
	rm -rf bin dist

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile
