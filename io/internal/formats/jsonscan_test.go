package formats

import (
	"bytes"
	"encoding/json"
	"testing"
	"unicode/utf8"
)

func FuzzJSONScanner(f *testing.F) {
	f.Add([]byte(`{"a":[1,-0.5e+3,true,null,"\u00e9\"\\"],"b":{}}`))
	f.Add([]byte(`"tab\t and \ud83d\ude00 in a longer string"`))
	f.Fuzz(func(t *testing.T, text []byte) {
		s := jsonScanner{text: text}
		value := s.value()
		if bytes.Contains(text, []byte("NaN")) || bytes.Contains(text, []byte("Infinity")) {
			return // encoding/json does not know them
		}
		if s.peek(); (!s.failed && s.at == len(text)) != json.Valid(text) {
			t.Fatalf("encoding/json says that it is valid: %v", json.Valid(text))
		}
		var want string
		if json.Unmarshal(text, &want) == nil && value[0] == '"' {
			if got := appendUnquoted(nil, value); utf8.Valid(got) && utf8.Valid(text) && string(got) != want {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
	})
}
