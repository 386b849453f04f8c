//go:build !amd64 || purego

package parquet

func snappyRun(out, in []byte, at, end int) (newAt, used int) { return snappyRunGo(out, in, at, end) }
