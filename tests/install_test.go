package tests

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// elsewhere runs a script outside the checkout, which it knows as $CLONE.
func elsewhere(t *testing.T, script string, wanted ...string) {
	if os.Getenv("EDITBEAM_SLOW") == "" {
		t.Skip("builds everything again; set EDITBEAM_SLOW=1")
	}
	t.Setenv("CLONE", e2e.Root())
	got := shell(t, script).Expect(t, 0).Stdout
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

const scored = `{"id":"surname","status":"within","distance":0.5,`

func TestReleaseArchive(t *testing.T) {
	elsewhere(t, `
		VERSION=v9 "$CLONE/deploy/release.sh" dist `+runtime.GOOS+"/"+runtime.GOARCH+`
		tar -xzf dist/*.tar.gz
		cd editbeam-v9-*
		./editbeam --version
		go version -m editbeam
		env -i ./editbeam score --input examples/ocr.csv --costs ocr --output out
		env -i ./editbeam show out`,
		"editbeam version v9 ", "CGO_ENABLED=0", scored)
}

func TestGoInstallFromAGitURL(t *testing.T) {
	elsewhere(t, `
		git init -q --bare copy.git
		git -C copy.git fetch -q --update-shallow "$CLONE" HEAD:refs/heads/main
		git -C copy.git symbolic-ref HEAD refs/heads/main
		export GOBIN=$PWD/bin GOPRIVATE=github.com/editbeam GIT_ALLOW_PROTOCOL=file
		export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$PWD/copy.git.insteadOf" GIT_CONFIG_VALUE_0=https://github.com/editbeam/editbeam
		go install github.com/editbeam/editbeam/cmd/editbeam@main
		bin/editbeam --version
		env -i bin/editbeam score --input examples/ocr.csv --costs ocr --output out
		env -i bin/editbeam show out`,
		"editbeam version v", scored)
}

func TestAnOutsideModuleImportsTheTransforms(t *testing.T) {
	elsewhere(t, `
		cd examples/pipeline
		go mod init example.com/mine
		go mod edit -require github.com/editbeam/editbeam@v0.0.0 -replace github.com/editbeam/editbeam="$CLONE"
		go run -mod=mod . pairs.jsonl`,
		"distance 0: 1\n", "distance 0.5: 1\n")
}
