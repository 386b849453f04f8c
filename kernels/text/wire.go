package text

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// A kernel starts with a tag. The stored ones are described in
// docs/algorithms/strings.md, and must never change.
const (
	tagShort        = 0 // the length of left in two bytes, then both texts
	tagText         = 1
	tagTokens       = 2
	tagStoredText   = 3
	tagStoredTokens = 4
)

var errCorrupt = errors.New("the kernel is corrupt, or was not made by this kind of scorer")

// appendKernel appends the kernel at hand, for stage two under the same options.
func (e *engine) appendKernel(dst []byte) []byte {
	tag := byte(tagText)
	if e.split.Unit == symbols.Whole {
		tag = tagTokens
	}
	dst = varint.Append(append(dst, tag), e.n, e.m, int(e.bound), int(e.Settled))
	dst = e.scale.Append(dst)
	dst = e.appendPieces(dst)
	// The strips come last, as stored kernels have none.
	for _, p := range e.Pieces {
		dst = varint.Append(dst, len(p.Posts))
		column := 0
		for _, post := range p.Posts {
			dst, column = varint.Append(dst, post.Column-column, int(post.Ahead), int(post.Slack)), post.Column
		}
	}
	return dst
}

func (e *engine) readKernel(data []byte) error {
	r := varint.NewReader(data[1:])
	r.Check(data[0] == tagText || data[0] == tagTokens)
	e.n, e.m, e.bound, e.Settled = r.Int(maxLength), r.Int(maxLength), int64(r.Int(align.MaxBound)), int64(r.Int(align.Inf))
	if scale := r.Bytes(ticks.Size); r.OK() {
		e.scale = ticks.Read(scale)
	}
	e.readPieces(&r)
	e.readStrips(&r)
	if !r.Done() {
		return errCorrupt
	}
	return nil
}

func (e *engine) readStrips(r *varint.Reader) {
	e.ownPosts = e.ownPosts[:0]
	for i := range e.Pieces {
		p := &e.Pieces[i]
		posts, first := r.Count(), len(e.ownPosts)
		if posts == 0 {
			continue
		}
		r.Check(posts == align.Posts(p.X1-p.X0) && len(p.Skips) == 0)
		for column := 0; posts > 0 && r.OK(); posts-- {
			column += r.Int(p.Y1 - p.Y0 - column)
			e.ownPosts = append(e.ownPosts, align.Post{Column: column, Ahead: int64(r.Int(align.Inf)), Slack: int64(r.Int(align.Inf))})
		}
		p.Posts = e.ownPosts[first:]
	}
}

// appendPieces appends the names of the symbols that the pieces use, and then
// the pieces, whose symbols are numbered in the order of the names.
func (e *engine) appendPieces(dst []byte) []byte {
	if e.isWide {
		return appendPieces(e, &e.wide, dst)
	}
	return appendPieces(e, &e.narrow, dst)
}

func appendPieces[S align.Symbol](e *engine, c *coded[S], dst []byte) []byte {
	fixed, codes := e.alphabet.Fixed(), len(e.alphabet.Class)
	if len(e.renumber) < codes {
		e.renumber = make([]uint32, 2*codes)
	}
	e.named = e.named[:0]
	for i := 0; codes > fixed && i < len(e.Pieces); i++ {
		for _, side := range [2][]S{c.left[i], c.right[i]} {
			for _, code := range side {
				if int(code) >= fixed && e.renumber[code] == 0 {
					e.renumber[code], e.named = uint32(fixed+len(e.named)), append(e.named, uint32(code))
				}
			}
		}
	}
	dst = varint.Append(dst, len(e.named))
	for _, code := range e.named {
		name := e.alphabet.Name(code)
		dst = append(varint.Append(dst, len(name)), name...)
	}

	dst = varint.Append(dst, len(e.Pieces))
	for i, p := range e.Pieces {
		dst = varint.Append(dst, p.X0, p.Y0, int(p.Bound), len(c.left[i]), len(c.right[i]), len(p.Skips))
		for _, skip := range p.Skips {
			dst = varint.Append(dst, skip.X, skip.Y, skip.N, skip.Period)
		}
		for _, side := range [2][]S{c.left[i], c.right[i]} {
			if bytes, narrow := any(side).([]byte); narrow && len(e.named) == 0 {
				dst = append(dst, bytes...)
				continue
			}
			for _, symbol := range side {
				code := uint32(symbol)
				if int(code) >= fixed {
					code = e.renumber[code]
				}
				if fixed+len(e.named) <= 256 {
					dst = append(dst, byte(code))
				} else {
					dst = binary.AppendUvarint(dst, uint64(code))
				}
			}
		}
	}
	for _, code := range e.named {
		e.renumber[code] = 0
	}
	return dst
}

// readPieces is the reverse of appendPieces. The pieces keep the reader's memory.
func (e *engine) readPieces(r *varint.Reader) {
	e.alphabet.Reset()
	for range r.Count() {
		e.alphabet.Add(symbols.View(r.Bytes(r.Count())))
	}
	codes := len(e.alphabet.Class)
	e.aligner.Class, e.isWide = e.alphabet.Class, codes > 256
	narrow, wide := &e.narrow, &e.wide
	narrow.left, narrow.right = narrow.left[:0], narrow.right[:0]
	wide.left, wide.right, wide.pieceSymbols = wide.left[:0], wide.right[:0], wide.pieceSymbols[:0]
	e.ownPieces, e.ownSkips = e.ownPieces[:0], e.ownSkips[:0]
	for pieces := r.Count(); pieces > 0 && r.OK(); pieces-- {
		p := align.Piece{X0: r.Int(e.n), Y0: r.Int(e.m), Bound: int64(r.Int(align.MaxBound))}
		n, m, first := r.Count(), r.Count(), len(e.ownSkips)
		p.X1, p.Y1 = p.X0+n, p.Y0+m
		for skips, x, y := r.Count(), p.X0, p.Y0; skips > 0 && r.OK(); skips-- {
			s := align.Skip{X: r.Int(p.X1), Y: r.Int(p.Y1), N: r.Int(maxLength), Period: r.Int(maxLength)}
			r.Check(s.Period > 0 && s.X-s.Period >= x && s.Y-s.Period >= y)
			e.ownSkips, x, y, p.X1, p.Y1 = append(e.ownSkips, s), s.X+s.N, s.Y+s.N, p.X1+s.N, p.Y1+s.N
		}
		r.Check(p.X1 <= e.n && p.Y1 <= e.m)
		p.Skips = e.ownSkips[first:]
		e.ownPieces = append(e.ownPieces, p)
		if e.isWide {
			start := len(wide.pieceSymbols)
			for range n + m {
				wide.pieceSymbols = append(wide.pieceSymbols, uint32(r.Int(codes-1)))
			}
			wide.left, wide.right = append(wide.left, wide.pieceSymbols[start:][:n]), append(wide.right, wide.pieceSymbols[start+n:])
		} else {
			narrow.left, narrow.right = append(narrow.left, readCodes(r, n, codes)), append(narrow.right, readCodes(r, m, codes))
		}
	}
	e.Pieces = e.ownPieces
}

// readCodes reads n narrow codes, each below limit.
func readCodes(r *varint.Reader, n, limit int) []byte {
	b := r.Bytes(n)
	if limit < 256 && !symbols.IsASCII(symbols.View(b)) {
		r.Check(int(slices.Max(b)) < limit)
	}
	return b
}
