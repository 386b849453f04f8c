#!/usr/bin/env bash
# Builds static archives of editbeam, with their checksums.
#
#   deploy/release.sh [FOLDER [OS/ARCH...]]
#
# The default is dist, for Linux and macOS on amd64 and arm64. VERSION names the
# release; it defaults to what git describes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$root/dist}"
out=$(cd "${1:-$root/dist}" && pwd)
targets=("${@:2}")
((${#targets[@]})) || targets=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64)
version=${VERSION:-$(git -C "$root" describe --tags --always --dirty)}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

cd "$root"
for target in "${targets[@]}"; do
	name=editbeam-$version-${target/\//-}
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} \
		go build -trimpath -ldflags "-s -w -X github.com/editbeam/editbeam/internal/release.version=$version" -o "$stage/$name/editbeam" ./cmd/editbeam
	cp -R LICENSE README.md docs examples "$stage/$name"
	tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
	echo "$out/$name.tar.gz"
done
cd "$out"
$(command -v sha256sum || echo shasum -a 256) "editbeam-$version"-*.tar.gz >"editbeam-$version.sha256"
