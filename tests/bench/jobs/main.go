// Jobs only decodes the columns left and right of a Parquet file with
// parquet-go, by its fastest interface and on every core, and prints their bytes.
package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"sync/atomic"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/sync/errgroup"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: jobs FILE.parquet")
	}
	size, err := decode(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(size)
}

func decode(path string) (int64, error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	file, err := parquet.OpenFile(f, info.Size(), parquet.ReadBufferSize(1<<20))
	if err != nil {
		return 0, err
	}
	var size atomic.Int64
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, rows := range file.RowGroups() {
		for _, name := range []string{"left", "right"} {
			leaf, _ := file.Schema().Lookup(name)
			group.Go(func() error {
				n, err := decodeChunk(rows.ColumnChunks()[leaf.ColumnIndex])
				size.Add(n)
				return err
			})
		}
	}
	err = group.Wait()
	return size.Load(), err
}

func decodeChunk(chunk parquet.ColumnChunk) (size int64, err error) {
	pages, values := chunk.Pages(), make([]parquet.Value, 1024)
	defer pages.Close()
	for {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			return size, nil
		} else if err != nil {
			return size, err
		}
		for r := page.Values(); err == nil; {
			var n int
			n, err = r.ReadValues(values)
			for _, v := range values[:n] {
				size += int64(len(v.ByteArray()))
			}
		}
		if parquet.Release(page); !errors.Is(err, io.EOF) {
			return size, err
		}
	}
}
