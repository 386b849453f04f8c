package stage

import "encoding/json"

// Carried is a field of a stage's settings that has an interface type. It
// reaches other machines as long as the type of its value is registered.
type Carried[T any] struct{ Value T }

// MarshalJSON writes the name of the value's type, and the value.
func (c Carried[T]) MarshalJSON() ([]byte, error) { return json.Marshal(SpecOf(c.Value)) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (c *Carried[T]) UnmarshalJSON(data []byte) error {
	var spec Spec
	err := json.Unmarshal(data, &spec)
	if err == nil {
		c.Value, err = Decode[T](spec)
	}
	return err
}
