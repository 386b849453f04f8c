package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

const affineCosts = "insert: 2\ndelete: 2\nsubstitute: 4\ngap_open: 6\n"

func TestAlignAndCIGAR(t *testing.T) {
	flank := strings.Repeat("c", 300) // long enough to go through both stages
	input := e2e.JSONL(t,
		e2e.Row{"left": "GATTACAGATTACA", "right": flank + "GATTACATTTGATTACA" + flank},
		e2e.Row{"left": "GATTACAGATTACA", "right": flank},
		e2e.Row{"left": "GATTACA", "right": nil})
	args := []string{"score", "-i", input, "--costs", e2e.File(t, "c.yaml", affineCosts), "--align", "infix", "--cigar", "--edits", "--max-distance", "12"}
	folder := e2e.Folder(t)
	e2e.OK(t, append(args, "--output", folder)...)
	for _, rows := range [][]e2e.Row{e2e.OK(t, args...).Rows(t), e2e.OK(t, "show", folder).Rows(t)} {
		got := rows[0]
		if got["distance"] != 12.0 || got["right_start"] != 300.0 || got["right_end"] != 317.0 || got["cigar"] != "7=3D7=" || got["right_size"] != 617.0 {
			t.Errorf("got %v", got)
		}
		if first := got["edits"].([]any)[0].(map[string]any); first["cost"] != 8.0 || first["right_pos"] != 307.0 {
			t.Errorf("the first edit is %v, and must carry gap_open", first)
		}
		for k, status := range []string{"beyond", "error"} {
			if row := rows[1+k]; row["status"] != status || row["cigar"] != nil || row["right_start"] != nil {
				t.Errorf("got %v, want %s", row, status)
			}
		}
	}
}

func TestWhatAJobCannotHonourIsRefused(t *testing.T) {
	pairs := e2e.JSONL(t, e2e.Row{"id": "1", "left": "[1]", "right": "[2]", "text": "[1]"})
	costs, kernels, sketches := e2e.File(t, "c.yaml", affineCosts), e2e.Folder(t), e2e.Folder(t)
	e2e.OK(t, "kernelize", "-i", pairs, "--max-edits", "9", "-o", kernels)
	e2e.OK(t, "sketch", "-i", pairs, "--max-edits", "9", "-o", sketches)
	for line, name := range map[string]string{
		"score -i PAIRS --as json --costs COSTS":                      "gap_open",
		"score -i PAIRS --rules cascade --costs COSTS":                "gap_open",
		"score -i KERNELS --costs COSTS --max-distance 4":             "gap_open",
		"repair -i PAIRS --costs COSTS":                               "gap_open",
		"search -i PAIRS --pattern ab --max-distance 1 --costs COSTS": "gap_open",
		"compare --left SKETCHES --right SKETCHES --costs COSTS":      "gap_open",
		"score -i PAIRS --as json --align infix":                      "--align",
		"score -i PAIRS --rules cascade --align prefix":               "--align",
		"score -i KERNELS --align suffix --max-distance 4":            "--align",
		"score -i PAIRS --as json --cigar":                            "--cigar",
		"score -i PAIRS --as json --clean spaces":                     "--clean",
		"join -i PAIRS --as json --clean spaces --max-distance 1":     "--clean",
		"score -i KERNELS --clean spaces --max-distance 4":            "--clean",
		"score -i PAIRS --clean space":                                `did you mean "spaces"`,
	} {
		args := strings.Fields(line)
		for k, arg := range args {
			if path, ok := map[string]string{"PAIRS": pairs, "COSTS": costs, "KERNELS": kernels, "SKETCHES": sketches}[arg]; ok {
				args[k] = path
			}
		}
		e2e.Run(t, args...).Expect(t, 2, name)
	}
}
