package transforms

import "github.com/editbeam/editbeam/internal/cause"

// CheckKeyed reports settings that do not go with Keyed or Patch. It is a part
// of [Scoring.Check].
func (s Scoring) CheckKeyed() error {
	switch d := s.Documents; {
	case s.Patch && !s.Keyed:
		return cause.Errorf("only the keyed distance gives a patch")
	case s.Keyed && d.AsColumn == "" && !d.syntax().IsJSON():
		return cause.Errorf("the keyed distance is for JSON and YAML")
	case s.Keyed && d.KeepOrder:
		return cause.Errorf("the keyed distance pairs members by key, so it cannot keep their order")
	}
	return nil
}
