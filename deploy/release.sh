#!/usr/bin/env bash
# Builds static archives and Python wheels of editbeam, with their checksums.
#
#   deploy/release.sh [FOLDER [OS/ARCH...]]
#
# The default is dist, for Linux and macOS on amd64 and arm64. VERSION names the
# release; it defaults to what git describes. Wheels need pip, in the Python that
# PYTHON names, by default python3.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$root/dist}"
out=$(cd "${1:-$root/dist}" && pwd)
targets=("${@:2}")
((${#targets[@]})) || targets=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64)
version=${VERSION:-$(git -C "$root" describe --tags --always --dirty)}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
python=${PYTHON:-python3}
if ! "$python" -m pip --version >/dev/null 2>&1; then
	echo "$python has no pip, so there will be no wheels" >&2
	python=
fi
files=()

cd "$root"
for target in "${targets[@]}"; do
	name=editbeam-$version-${target/\//-}
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} \
		go build -trimpath -ldflags "-s -w -X github.com/editbeam/editbeam/internal/release.version=$version" -o "$stage/$name/editbeam" ./cmd/editbeam
	cp -R LICENSE README.md docs examples "$stage/$name"
	tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
	files+=("$name.tar.gz")
	echo "$out/$name.tar.gz"
	if [ -n "$python" ]; then
		EDITBEAM_WHEEL_BINARY=$stage/$name/editbeam EDITBEAM_WHEEL_TARGET=$target EDITBEAM_WHEEL_VERSION=$version \
			"$python" -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$stage/wheel" ./python >&2
		wheel=$(ls "$stage/wheel")
		mv "$stage/wheel/$wheel" "$out"
		files+=("$wheel")
		echo "$out/$wheel"
	fi
done
cd "$out"
$(command -v sha256sum || echo shasum -a 256) "${files[@]}" >"editbeam-$version.sha256"
