package storage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"
)

// The holder of a lock writes its object anew renewals times in each lease. One
// that stays the same for a whole lease is free. No clocks are compared.
var lease = 30 * time.Second

const renewals = 6

// holder is the content of a lock's object.
type holder struct {
	Host    string `json:"host"`
	Process int    `json:"process"`

	// Space is equal for two processes only if they see the same process ids.
	Space string `json:"space"`
}

func thisProcess() holder {
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	h := holder{Host: host, Process: os.Getpid()}
	if len(boot) > 0 && namespace != "" {
		h.Space = string(boot[:len(boot)-1]) + " " + namespace
	}
	return h
}

// dead reports whether h is known to have ended.
func (h holder) dead(self holder) bool {
	return h.Space != "" && h.Space == self.Space && h.Process > 0 && errors.Is(syscall.Kill(h.Process, 0), syscall.ESRCH)
}

func (g gcs) lock(ctx context.Context, path string) (*Lock, error) {
	self := thisProcess()
	content, err := json.Marshal(self)
	if err != nil {
		return nil, err
	}
	held := Object{Path: path}
	generation, err := replace(ctx, held, content)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errNoBucket
	} else if errors.Is(err, fs.ErrExist) {
		if held.Version, err = g.outlast(ctx, path, self); err == nil {
			generation, err = replace(ctx, held, content)
		}
	}
	if errors.Is(err, fs.ErrExist) {
		return nil, ErrLocked
	} else if err != nil {
		return nil, err
	}
	held.Version = generation
	return g.hold(held, content), nil
}

// outlast waits until a lock is free, and returns the generation to replace.
func (g gcs) outlast(ctx context.Context, path string, self holder) (int64, error) {
	first, err := g.stat(ctx, path)
	if err == nil {
		var other holder
		if data, err := ReadFile(ctx, path, 1<<20); err == nil && json.Unmarshal(data, &other) == nil && other.dead(self) {
			return first.Version, nil
		}
	}
	for now, start := first, time.Now(); err == nil; now, err = g.stat(ctx, path) {
		if now != first {
			return 0, ErrLocked
		}
		if time.Since(start) > lease {
			return first.Version, nil
		}
		select {
		case <-time.After(lease / 30):
		case <-ctx.Done():
			return 0, context.Cause(ctx)
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	return 0, err
}

// hold renews a lock until it is released or lost.
func (g gcs) hold(held Object, content []byte) *Lock {
	var mu sync.Mutex // for held
	ctx, quit, ended := context.Background(), make(chan struct{}), make(chan struct{})
	ticker := time.NewTicker(lease / renewals)
	go func() {
		defer close(ended)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
			case <-quit:
				return
			}
			mu.Lock()
			generation, err := replace(ctx, held, content)
			if err == nil {
				held.Version = generation
			}
			if mu.Unlock(); errors.Is(err, fs.ErrExist) || errors.Is(err, fs.ErrNotExist) {
				return
			}
		}
	}()
	return &Lock{
		Check: func(ctx context.Context) error {
			mu.Lock()
			defer mu.Unlock()
			now, err := g.stat(ctx, held.Path)
			if errors.Is(err, fs.ErrNotExist) || err == nil && now.Version != held.Version {
				return fmt.Errorf("another job has taken %s, while this one did not renew it", held.Path)
			}
			return err
		},
		Release: func() {
			close(quit)
			<-ended
			_ = g.remove(ctx, held) // or else its lease runs out
		},
	}
}
