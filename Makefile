# CONTRIBUTING.md says when to use which target.

PKG ?= ./...
RUN ?= .

.PHONY: build quick test lint bench ci

build:
	go build -o .build/editbeam ./cmd/editbeam

# The algorithms and the layout, without compiling Beam.
quick:
	go test -short ./kernels/... ./tests/layout

test:
	go test -timeout 40m -run '$(RUN)' $(PKG)

# The linter is the one that .ci/run installs, or else the one on the PATH.
lint:
	go vet $(PKG)
	PATH="$(CURDIR)/.build/tools:$$PATH" golangci-lint run $(PKG)

bench:
	go test -run '^$$' -bench '$(RUN)' $(PKG)

ci:
	.ci/run
