package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestDiffShowsEditsInContext(t *testing.T) {
	long := strings.Repeat("é", 500)
	for _, c := range []struct{ name, left, right, flags, want string }{
		{"a.txt", "one\ntwo\n", "one\ntwo\n", "", ""},
		{"a.txt", "1\n2\n3\ncat\n5\n6\n7\ndog\n", "1\n2\n3\ncut\n5\n6\n7\ndogs\n", "", "3 | 3\n4 | c[-a-]{+u+}t\n5 | 5\n  ⋮\n7 | 7\n8 | dog{+s+}\n"},
		{"a.txt", "a\nb\nc\nd", "a\nB\nc\nd\ne", "--unit line --context 0", "2 - b\n  + B\n  ⋮\n  + e\n"},
		{"a.txt", "to be  or\tnot", "to or not now", "--unit word", "1 | to [-be  -]or    not{+ now+}\n"},
		{"a.txt", "a\nb", "ab", "", "1 | a[-⏎-]\n2 | b\n"},
		{"a.txt", "modern", "modem", "--costs ocr", "1 | mode[-rn-]{+m+}\n"},
		{"a.txt", long + "a" + long, long + "b" + long, "", "1 | …" + long[:60] + "[-a-]{+b+}" + long[:60] + "…\n"},
		{"a.txt", "\x1b]0;x\a", "\x1b]0;\u202e\a", "", "1 | \\x1b]0;[-x-]{+\\u202e+}\\a\n"},
		{"a.txt", "\xff\xfeh\x00i\x00", "\ufeffho", "", "1 | h[-i-]{+o+}\n"},
		{"a.txt", "a\xff", "a\xfe", "--unit byte", "1 | a[-\\xff-]{+\\xfe+}\n"},
		{"a.JSON", `{"b":[1],"a":"1"}`, `{"a":1,"b":[1,2]}`, "", "~ /a  \"1\" → 1\n+ /b/1  2\n"},
		{"a.json", `[1]`, `[2]`, "--as text", "1 | [[-1-]{+2+}]\n"},
		{"a.xml", `<a><b/></a>`, `<a/>`, "", "- /a/b  <b>\n"},
	} {
		args := append([]string{"diff", e2e.File(t, c.name, c.left), e2e.File(t, c.name, c.right)}, strings.Fields(c.flags)...)
		headline, got, _ := strings.Cut(e2e.OK(t, args...).Stdout, "\n")
		if !strings.HasPrefix(headline, "distance ") || strings.ReplaceAll(got, "[1]  ", "  ") != c.want && strings.ReplaceAll(got, "[1]", "") != c.want {
			t.Errorf("%q against %q: got\n%s\n%s\nwant\n%s", c.left, c.right, headline, got, c.want)
		}
	}
}

func TestDiffExitStatus(t *testing.T) {
	a, b := e2e.File(t, "a.txt", "kitten"), e2e.File(t, "b.txt", "sitting")
	if got := e2e.OK(t, "diff", a, b, "--max-distance", "3", "--quiet").Stdout; got != "distance 3, similarity 0.5714 (6 and 7 code points)\n" {
		t.Errorf("got %q", got)
	}
	if got := e2e.Run(t, "diff", a, b, "--max-distance", "2.9").Expect(t, 1).Stdout; !strings.HasPrefix(got, "beyond the bound") {
		t.Errorf("got %q", got)
	}
	e2e.Run(t, "diff", a, a+".gone").Expect(t, 2, "a.txt.gone")
	e2e.Run(t, "diff", a).Expect(t, 2)
	e2e.Run(t, "diff", a, e2e.File(t, "latin.txt", "caf\xe9")).Expect(t, 2, "latin.txt", "--unit byte")
	e2e.Run(t, "diff", e2e.File(t, "ok.json", "{}"), e2e.File(t, "cut.json", "{\n\"a\":")).Expect(t, 2, "cut.json", "line 2", "--as text")
}

func TestDiffUnpacksGzip(t *testing.T) {
	got := shell(t, "gzip examples/diff/*.json; editbeam diff examples/diff/old.json.gz examples/diff/new.json.gz").Expect(t, 0).Stdout
	if !strings.HasPrefix(got, "distance 4,") || !strings.Contains(got, "/limits/memory") {
		t.Errorf("got %q", got)
	}
	e2e.Run(t, "diff", e2e.File(t, "a.gz", "not packed at all"), e2e.File(t, "b", "")).Expect(t, 2, "a.gz: gzip: invalid header")
}

func TestDiffColorsOnlyATerminal(t *testing.T) {
	const command = "editbeam diff examples/diff/old.json - < examples/diff/new.json"
	const onTerminal = `python3 -c 'import pty, sys; pty.spawn(["sh", "-c", sys.argv[1]])' "` + command + `"`
	for script, colored := range map[string]bool{
		command:                               false,
		command + " --color always":           true,
		"TERM=xterm NO_COLOR= " + onTerminal:  true,
		"TERM=xterm NO_COLOR=1 " + onTerminal: false,
	} {
		got := shell(t, "command -v python3 >/dev/null || exit 77; "+script)
		if got.Exit == 77 {
			t.Skip("a terminal is made with python3")
		}
		if strings.Contains(got.Stdout, "\x1b[31m") != colored || !strings.Contains(got.Stdout, "/limits/memory") {
			t.Errorf("%s printed %q", script, got.Stdout)
		}
	}
}
