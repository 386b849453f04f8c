package align

// eager makes stage one try each proof whatever the estimated work, and stage two
// keep few rows. It changes no result.
var eager bool

// SetEager lets a test reach the paths of long pairs with short ones. No other test
// may run in parallel with it, and it must set false again when it is done.
func SetEager(on bool) { eager = on }
